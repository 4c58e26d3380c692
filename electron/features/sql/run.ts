import { HTTPException } from 'hono/http-exception';
import pLimit from 'p-limit';
import type { Database } from '../../store/database/database';
import { makeScratchFolder, removeScratchFolder } from '../../store/database/scratch-folder';
import { logFilter, pointFilter, spanFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import type { SqlRequest, SqlResponse } from './contract';
import { runInSandbox } from './sandbox-process';

/** Bounds the memory that all queries take together. */
const queryInTurn = pLimit(2);

/** The time limit starts when the query's turn comes. */
export function runQuery(
  database: Database,
  search: Search,
  { sql, limit, timeoutSeconds }: SqlRequest,
  clientGone: AbortSignal,
): Promise<SqlResponse> {
  const filters = { spans: spanFilter(search), logs: logFilter(search), points: pointFilter(search) };
  return queryInTurn(async () => {
    const folder = makeScratchFolder();
    const stopping = new AbortController();
    const stop = (message: string): void => stopping.abort(new HTTPException(422, { message }));
    const cancel = (): void => stop('The query was cancelled.');
    if (clientGone.aborted) cancel();
    clientGone.addEventListener('abort', cancel);
    const timer = setTimeout(
      stop,
      timeoutSeconds * 1000,
      `The query was stopped at its time limit of ${timeoutSeconds} s.`,
    );
    try {
      const result = await runInSandbox({ sql, limit }, { database, filters, folder, signal: stopping.signal });
      if (!result) throw new Error('The query gave no result.');
      return result;
    } finally {
      clearTimeout(timer);
      removeScratchFolder(folder);
    }
  });
}
