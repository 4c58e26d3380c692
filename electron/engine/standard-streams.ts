/** Keeps the app running when its terminal is closed (EIO), or the reader of its output leaves (EPIPE). */
import { closeSync } from 'node:fs';
import { Writable } from 'node:stream';
import { isatty } from 'node:tty';
import type { Worker } from 'node:worker_threads';

const STREAMS = ['stdout', 'stderr'] as const;

const ignore = (): void => undefined;

export function surviveClosed(stream: NodeJS.WriteStream): void {
  if (!stream.listeners('error').includes(ignore)) stream.on('error', ignore);
}

/**
 * Prints what a worker writes, and drops what can't be printed. Node's own forwarding stops reading at the first
 * failure, after which the worker's writes pile up and never finish.
 */
export function forwardOutput(worker: Worker): void {
  for (const name of STREAMS) {
    const target = process[name];
    surviveClosed(target);
    worker[name].pipe(new Writable({ write: (chunk: Buffer, _encoding, done) => target.write(chunk, () => done()) }));
  }
}

/** As it exits, Node restores the settings of each terminal that it began with, and aborts if one has been closed. */
export function exitCleanlyWithoutTerminal(): void {
  const terminals = [0, 1, 2].filter((descriptor) => isatty(descriptor));
  process.once('exit', () => {
    for (const descriptor of terminals) if (!isatty(descriptor)) closeSync(descriptor);
  });
}
