/** Tells which slices may hold a trace, in four bytes a trace. A scan of the ids would cost as much as a view. */
import { raw, sql } from '../database/sql';
import { keyIn } from './slices';
import type { Range, Reader } from './slices';

export const TRACE_HASH = raw('(hash(trace_id) >> 32)');

/** Sorted. They come as one text, which the client converts far quicker than a list. */
export async function readTraceHashes(database: Reader, keys: Range): Promise<Uint32Array> {
  const [row] = await database.all<{ hex: string | null }>(sql`
    SELECT string_agg(lpad(hex(hashed), 8, '0'), '' ORDER BY hashed) AS hex
    FROM (SELECT DISTINCT ${TRACE_HASH} AS hashed FROM spans WHERE ${keyIn(keys)})`);
  const bytes = Buffer.from(row?.hex ?? '', 'hex');
  const hashes = new Uint32Array(bytes.length / 4);
  for (let index = 0; index < hashes.length; index++) hashes[index] = bytes.readUInt32BE(index * 4);
  return hashes;
}

/** Gallops through `many`, so that a few hashes cost a few steps each. */
export function sharedHashes(few: Uint32Array, many: Uint32Array): number[] {
  const shared: number[] = [];
  let at = 0;
  for (const hash of few) {
    for (let step = 1; (many[at] ?? hash) < hash;) {
      if ((many[at + step - 1] ?? hash) < hash) {
        at += step;
        step *= 2;
      } else step = 1;
    }
    if (many[at] === hash) shared.push(hash);
  }
  return shared;
}
