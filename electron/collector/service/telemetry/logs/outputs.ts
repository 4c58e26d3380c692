import { appendFileSync, closeSync, openSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { messageOf } from '../../../../shared/errors';
import { streamOutput } from '../../../../shared/logging/console';
import type { Output } from '../../../../shared/logging/console';
import type { Parts } from '../../../component/telemetry/while-running';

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
