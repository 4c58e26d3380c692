import { appendFileSync, closeSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../../../shared/errors';
import type { Parts } from '../../../component/telemetry/while-running';

export type Output = (line: string) => void;

const MOST_UNREAD_BYTES = 4 * 1024 * 1024;

/** Nothing waits for a log line, so lines are dropped when the stream's reader has fallen far behind. */
export function streamOutput(name: 'stdout' | 'stderr'): Output {
  return (line) => {
    if (process[name].writableLength < MOST_UNREAD_BYTES) process[name].write(line);
  };
}

/** Files are written at once, so that the lines before a crash are there. */
export function openOutputs(paths: string[], parts: Parts, onFailure: (message: string) => void): Output {
  const outputs = paths.map((path): Output => {
    if (path === 'stderr' || path === 'stdout') return streamOutput(path);
    let file: number | undefined = openSync(path.startsWith('file:') ? fileURLToPath(path) : path, 'a');
    let isFailing = false;
    parts.defer(() => {
      if (file !== undefined) closeSync(file);
      file = undefined;
    });
    return (line) => {
      try {
        if (file !== undefined) appendFileSync(file, line);
        isFailing = false;
      } catch (error) {
        if (!isFailing) onFailure(`The log ${path} can't be written: ${messageOf(error)}`);
        isFailing = true;
      }
    };
  });
  return (line) => outputs.forEach((output) => output(line));
}
