/** The files that Spanlight is started with. They become one session, as with `spanlight import`. */
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Instance } from '../../engine/instance-file';
import type { ImportResponse } from '../../features/transfers/contract';
import { importName } from '../../formats/files/names';
import { ImportInputs } from '../commands/import-inputs';
import { withHostedEngine } from '../connection/connection';

/** A Linux desktop may name a file by its URL. */
export const openedPath = (word: string): string => (word.startsWith('file://') ? fileURLToPath(word) : resolve(word));

export const openedName = (paths: string[]): string => importName(paths.map((path) => basename(path)));

/** `transfer` is the id under which the engine reports its progress. */
export async function importOpened(
  engine: Pick<Instance, 'origin' | 'token'>,
  paths: string[],
  transfer?: string,
): Promise<ImportResponse> {
  const inputs = new ImportInputs();
  const body = await inputs.body(paths);
  const request = { params: { name: openedName(paths), transfer }, body, signal: new AbortController().signal };
  const imported = await withHostedEngine(engine, (api) => api.upload('POST /api/import', request)).finally(() =>
    body.bytes.destroy(),
  );
  imported.problems.unshift(...inputs.unopened);
  imported.problemCount += inputs.unopened.length;
  return imported;
}
