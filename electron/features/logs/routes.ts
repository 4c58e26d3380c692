import type { Hono } from 'hono';
import type { Database } from '../../store/database/database';
import { fieldOf } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import { databaseFor, notFound, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { LOG_ROUTES } from './contract';
import type { LogRow, LogRowParams } from './contract';
import { binLogs } from './queries/histogram';
import type { LogListColumns, Reading } from './queries/listing';
import { logPatterns } from './queries/patterns';
import { listLogs, logsAround, readLogFields, readStoredLog } from './queries/records';
import { tailLogs } from './queries/tail';
import { cellText, logDetail, logHistogram, logPatternRow, logRow } from './responses';

const PREVIEW_LENGTH = 1000;

const previewOf = ({ codes }: LogRowParams): Reading => ({ codes, longest: PREVIEW_LENGTH });

async function rowsWithColumns(
  database: Database,
  logs: LogListColumns[],
  { column }: LogRowParams,
): Promise<LogRow[]> {
  const values = await readLogFields(database, logs, column.map(fieldOf));
  return logs.map((log) => ({ ...logRow(log), columns: values.get(log.key)?.map(cellText) }));
}

async function requestedLog(database: Database, key: number): Promise<Parameters<typeof logDetail>> {
  const found = await readStoredLog(database, key);
  if (!found) throw notFound(`This session has no log record with the key ${key}.`);
  return [found.row, found.source];
}

export function logRoutes(context: StoreContext): Hono {
  return serveRoutes(LOG_ROUTES, {
    async 'GET /api/logs'({ params }) {
      const { limit, cursor } = params;
      const database = await databaseFor(context, params);
      const { logs, total, next } = await listLogs(database, searchFrom(params), limit, previewOf(params), cursor);
      const nextCursor = next && `${next.time}-${next.key}`;
      return { logs: await rowsWithColumns(database, logs, params), total, nextCursor };
    },
    async 'GET /api/logs/histogram'({ params }) {
      return logHistogram(await binLogs(await databaseFor(context, params), searchFrom(params)));
    },
    async 'GET /api/logs/patterns'({ params }) {
      const found = await logPatterns(await databaseFor(context, params), searchFrom(params));
      return { patterns: found.slice(0, params.limit).map(logPatternRow), total: found.length };
    },
    async 'GET /api/logs/{key}'({ params }) {
      return logDetail(...(await requestedLog(await databaseFor(context, params), params.key)));
    },
    async 'GET /api/logs/{key}/context'({ params }) {
      const database = await databaseFor(context, params);
      const [centre] = await requestedLog(database, params.key);
      const { logs, hasMore } = await logsAround(database, searchFrom(params), params.limit, previewOf(params), centre);
      return { logs: await rowsWithColumns(database, logs, params), hasMore };
    },
    async 'GET /api/log-tail'({ params }) {
      const { session, limit, codes, after } = params;
      const { id, database } = await context.sessions.get(session);
      const logs = await tailLogs(database, searchFrom(params), limit, { codes }, after);
      return { sessionId: id, logs: logs.map(logRow) };
    },
  });
}
