import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import pLimit from 'p-limit';
import type { Signal } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import { makeScratchFolder, removeScratchFolder } from '../../store/database/scratch-folder';
import { logFilter, pointFilter, traceFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import type { ViewName } from './analysis/views';
import { runInSandbox } from './sandbox-process';

const VIEW_OF: Record<Signal, ViewName> = { traces: 'spans', logs: 'logs', metrics: 'metric_points' };

const exportInTurn = pLimit(1);

/** One view as a Parquet file. Matching traces come whole, as in every export. The file goes when the stream closes. */
export async function openParquet(
  database: Database,
  search: Search,
  of: Signal,
  signal: AbortSignal,
): Promise<Readable> {
  const filters = {
    ...(of === 'traces' && { spans: traceFilter(search) }),
    ...(of === 'logs' && { logs: logFilter(search) }),
    ...(of === 'metrics' && { points: pointFilter(search) }),
  };
  const folder = makeScratchFolder();
  try {
    const parquetPath = join(folder, 'export.parquet');
    await exportInTurn(() => runInSandbox({ view: VIEW_OF[of], parquetPath }, { database, filters, folder, signal }));
    return createReadStream(parquetPath).once('close', () => removeScratchFolder(folder));
  } catch (error) {
    removeScratchFolder(folder);
    throw error;
  }
}
