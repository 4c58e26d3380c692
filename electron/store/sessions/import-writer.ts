import { countItems } from '../../otlp/batch';
import type { Batch } from '../../otlp/model';
import { raw, sql } from '../database/sql';
import type { WritableSession } from './session';

/** What `pipeline=` finds imported records by, since they passed through none. */
const PIPELINE = 'import';
const [LEAST_MEGABYTES, MOST_MEGABYTES] = [48, 1024];
const ROWS_IN_A_VECTOR = 2048;

const FRUGAL_SETTINGS = raw(`
  SET threads = 1; SET allocator_flush_threshold = '4MB'; SET allocator_bulk_deallocation_flush_threshold = '4MB'`);

/** `bytes` is how much of the file the batches were read from. */
export type ImportWriter = (batches: Batch[], bytes: number) => Promise<void>;

/**
 * DuckDB keeps what it has written in memory for readers, up to its limit, and nothing reads an import. So the limit is
 * only what writing needs: a few copies of one write, and of a vector of rows as wide as the widest so far.
 */
export async function importWriter({ database, writer }: WritableSession): Promise<ImportWriter> {
  await database.all(FRUGAL_SETTINGS);
  writer.maxLogBytes = 16e6;
  let limit = 0;
  return async (batches, bytes) => {
    const items = batches.reduce((sum, batch) => sum + countItems(batch), 0);
    const needed = 8 * bytes + 3 * ROWS_IN_A_VECTOR * (bytes / Math.max(items, 1));
    const megabytes = Math.min(LEAST_MEGABYTES + Math.ceil(needed / 1e6), MOST_MEGABYTES);
    if (megabytes > limit) await database.all(sql`SET memory_limit = ${raw(`'${(limit = megabytes)}MB'`)}`);
    await Promise.all(batches.map((batch) => writer.write(batch, PIPELINE)));
  };
}
