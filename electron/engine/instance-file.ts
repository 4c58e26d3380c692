/** `instance.json` tells the command line where the engine of a data folder listens. */
import { readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf } from '../shared/errors';

export interface Instance {
  pid: number;
  origin: string;
  token: string;
}

/** Opens the UI and signs the browser in. */
export const signInUrl = ({ origin, token }: Omit<Instance, 'pid'>): string =>
  `${origin}/?token=${encodeURIComponent(token)}`;

function pathIn(dataDir: string): string {
  return join(dataDir, 'instance.json');
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** The engine that runs on this data folder, if any does. */
export async function findInstance(dataDir: string): Promise<Instance | undefined> {
  try {
    // Checked without zod, which would otherwise load on the main thread for every command.
    const { pid, origin, token } = JSON.parse(await readFile(pathIn(dataDir), 'utf8')) as Record<string, unknown>;
    if (typeof pid !== 'number' || typeof origin !== 'string' || typeof token !== 'string') return undefined;
    return isAlive(pid) ? { pid, origin, token } : undefined;
  } catch {
    return undefined;
  }
}

export function announceInstance(dataDir: string, origin: string, token: string): Promise<void> {
  return writeFile(pathIn(dataDir), JSON.stringify({ pid: process.pid, origin, token }), { mode: 0o600 });
}

export function withdrawInstance(dataDir: string): Promise<void> {
  return rm(pathIn(dataDir), { force: true });
}
