import { readFile } from 'node:fs/promises';
import { RetryableError } from '../../../otlp/errors';
import { messageOf } from '../../../shared/errors';

const REREAD_MS = 1000;

/** A value from the config, or from a file, which wins. A changed file takes effect, as a mounted secret's must. */
export function secretSource(value: string, file: string): () => Promise<string> {
  let last = { text: value, atMs: file ? -Infinity : Infinity };
  return async () => {
    if (Date.now() - last.atMs < REREAD_MS) return last.text;
    const text = await readFile(file, 'utf8').catch((error: unknown) => {
      throw new RetryableError(`a credential can't be read: ${messageOf(error)}`, 0);
    });
    if (text.trim() === '') throw new RetryableError(`${file} is empty`, 0);
    last = { text: text.trim(), atMs: Date.now() };
    return last.text;
  };
}

export const basicCredentials = (user: string, password: string): string =>
  `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
