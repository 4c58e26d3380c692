import { Low } from 'lowdb';
import { JSONFile } from 'lowdb/node';
import pLimit from 'p-limit';
import { FORMAT_VERSION } from '../database/schema';
import { prepareWrite, readJson } from './damaged-json';
import type { JsonFormat } from './damaged-json';

/**
 * Opens a small lowdb file, and changes nothing until it is written. Damage is reported, and its text kept before it
 * is overwritten. Use loose objects, so that keys from a newer release survive a write.
 */
export async function openJsonFile<T>(
  path: string,
  format: JsonFormat<T>,
  warn: (message: string) => void,
): Promise<Low<T>> {
  const read = (): Promise<T> => {
    const { data, damage } = readJson(path, format, ({ version }) => {
      if (typeof version !== 'number' || version <= FORMAT_VERSION) return;
      throw new Error(
        `${path} was written by a newer Spanlight, and has been left as it is. Upgrade, or use another --data-dir.`,
      );
    });
    if (damage) warn(damage.warning);
    return Promise.resolve(data);
  };
  const file = new JSONFile<T>(path);
  const inTurn = pLimit(1);
  const write = (data: T): Promise<void> =>
    inTurn(() => {
      prepareWrite(path, format);
      return file.write(data);
    });
  return new Low({ read, write }, await read());
}
