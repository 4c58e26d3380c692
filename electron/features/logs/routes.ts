import { Hono } from 'hono';
import type { Context } from 'hono';
import { z } from 'zod';
import type { Database } from '../../store/database/database';
import { fieldOf } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import { databaseOf, limitOf, notFound, queryOf, searchOf } from '../common/requests';
import type { LogContextResponse, LogPatternsResponse, LogRow, LogsResponse } from './contract';
import { binLogs } from './queries/histogram';
import type { LogListColumns, Reading } from './queries/listing';
import { logPatterns } from './queries/patterns';
import { listLogs, logsAround, readLogFields, readStoredLog } from './queries/records';
import { cellText, logDetail, logHistogram, logPatternRow, logRow } from './responses';

const PREVIEW_LENGTH = 1000;

export const codesParam = z.object({ codes: z.enum(['keep', 'drop']).default('drop') });
const previewOf = (c: Context): Reading => ({ codes: queryOf(c, codesParam).codes, longest: PREVIEW_LENGTH });

const cursorParam = z.object({
  cursor: z
    .string()
    .regex(/^\d{1,20}-\d{1,19}$/, 'expected the nextCursor of an earlier answer')
    .transform((text) => text.split('-').map(BigInt))
    .transform(([time = 0n, key = 0n]) => ({ time, key }))
    .optional(),
});

async function rowsWithColumns(c: Context, database: Database, logs: LogListColumns[]): Promise<LogRow[]> {
  const values = await readLogFields(database, logs, (c.req.queries('column') ?? []).map(fieldOf));
  return logs.map((log) => ({ ...logRow(log), columns: values.get(log.key)?.map(cellText) }));
}

async function requestedLog(c: Context, database: Database): Promise<Parameters<typeof logDetail>> {
  const key = Number(c.req.param('key'));
  const found = await readStoredLog(database, key);
  if (!found) throw notFound(`This session has no log record with the key ${key}.`);
  return [found.row, found.source];
}

export function logRoutes(context: StoreContext): Hono {
  return new Hono()
    .get('/logs', async (c) => {
      const database = await databaseOf(c, context);
      const { cursor } = queryOf(c, cursorParam);
      const { logs, total, next } = await listLogs(database, searchOf(c), limitOf(c), previewOf(c), cursor);
      const nextCursor = next && `${next.time}-${next.key}`;
      return c.json({ logs: await rowsWithColumns(c, database, logs), total, nextCursor } satisfies LogsResponse);
    })
    .get('/logs/histogram', async (c) => c.json(logHistogram(await binLogs(await databaseOf(c, context), searchOf(c)))))
    .get('/logs/patterns', async (c) => {
      const found = await logPatterns(await databaseOf(c, context), searchOf(c));
      const patterns = found.slice(0, limitOf(c)).map(logPatternRow);
      return c.json({ patterns, total: found.length } satisfies LogPatternsResponse);
    })
    .get('/logs/:key{\\d+}', async (c) => c.json(logDetail(...(await requestedLog(c, await databaseOf(c, context))))))
    .get('/logs/:key{\\d+}/context', async (c) => {
      const database = await databaseOf(c, context);
      const [centre] = await requestedLog(c, database);
      const { logs, hasMore } = await logsAround(database, searchOf(c), limitOf(c), previewOf(c), centre);
      return c.json({ logs: await rowsWithColumns(c, database, logs), hasMore } satisfies LogContextResponse);
    });
}
