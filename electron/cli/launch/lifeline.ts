/**
 * Windows has no signal that asks a process to quit: `kill` ends it at once. So the launcher holds a named pipe, and the
 * app quits when that closes. It also closes when the launcher goes with its console.
 */
import { randomUUID } from 'node:crypto';
import { connect, createServer } from 'node:net';
import type { Socket } from 'node:net';

const VARIABLE = 'SPANLIGHT_LIFELINE';

export interface Lifeline {
  /** For the app's environment. */
  env: Record<string, string>;
  cut(): void;
}

export function holdLifeline(): Lifeline {
  const path = `\\\\.\\pipe\\spanlight-${randomUUID()}`;
  const sockets: Socket[] = [];
  const server = createServer((socket) => sockets.push(socket.on('error', () => undefined))).listen(path);
  return {
    env: { [VARIABLE]: path },
    cut() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}

/** `onCut` is also called if the line was cut before the app got this far. */
export function watchLifeline(env: NodeJS.ProcessEnv, onCut: () => void): void {
  const path = env[VARIABLE];
  if (!path) return;
  // What the app opens, such as an editor with a terminal, must not take the line for its own.
  delete env[VARIABLE];
  connect(path)
    .on('error', () => undefined)
    .on('close', onCut)
    .resume();
}
