import { Hono } from 'hono';
import type { Context } from 'hono';
import { z } from 'zod';
import type { StoreContext } from '../common/context';
import { databaseOf, limitOf, notFound, queryOf, searchOf, traceIdOf } from '../common/requests';
import { TRACE_SORTS } from './contract';
import type { SpanMatchesAnswer, TraceAnswer, TracePlotAnswer, TracesAnswer, TraceSizeAnswer } from './contract';
import { listTraces, plotTraces } from './queries/list';
import type { TraceSearch } from './queries/list';
import { countStoredSpans, findSpans, readStoredSpan, readTrace } from './queries/spans';
import { spanDetail, summaryAnswer, traceAnswer, traceSummary } from './responses';

const duration = z.coerce.number().nonnegative().optional();
const durationParams = z.object({ minDuration: duration, maxDuration: duration });
const pageParams = z.object({
  sort: z.enum(TRACE_SORTS).optional(),
  order: z.enum(['asc', 'desc']).optional(),
  cursor: z
    .string()
    .regex(/^\d{1,20}-[0-9a-f]{32}$/, 'expected the nextCursor of an earlier answer')
    .transform((text) => ({ measure: BigInt(text.slice(0, -33)), traceId: text.slice(-32) }))
    .optional(),
});

const traceSearchOf = (c: Context): TraceSearch => ({ ...searchOf(c), ...queryOf(c, durationParams) });

async function requestedTrace(c: Context, context: StoreContext): Promise<TraceAnswer> {
  const traceId = traceIdOf(c);
  const rows = await readTrace(await databaseOf(c, context), traceId);
  if (rows.length === 0) throw notFound(`This session has no trace ${traceId}.`);
  return traceAnswer(traceId, rows);
}

export function traceRoutes(context: StoreContext): Hono {
  return new Hono()
    .get('/traces', async (c) => {
      const { cursor, ...order } = queryOf(c, pageParams);
      const page = { ...order, after: cursor, limit: limitOf(c) };
      const { traces, total, next } = await listTraces(await databaseOf(c, context), traceSearchOf(c), page);
      const nextCursor = next && `${next.measure}-${next.traceId}`;
      return c.json({ traces: traces.map(traceSummary), total, nextCursor } satisfies TracesAnswer);
    })
    .get('/traces/plot', async (c) => {
      const dots = await plotTraces(await databaseOf(c, context), traceSearchOf(c));
      return c.json({ dots } satisfies TracePlotAnswer);
    })
    .get('/traces/:traceId', async (c) => c.json(await requestedTrace(c, context)))
    .get('/traces/:traceId/summary', async (c) => c.json(summaryAnswer(await requestedTrace(c, context))))
    .get('/traces/:traceId/size', async (c) => {
      const traceId = traceIdOf(c);
      const storedSpans = await countStoredSpans(await databaseOf(c, context), traceId);
      return c.json({ traceId, storedSpans } satisfies TraceSizeAnswer);
    })
    .get('/traces/:traceId/matches', async (c) => {
      const search = searchOf(c);
      if (search.terms.length === 0) return c.json({} satisfies SpanMatchesAnswer);
      const keys = await findSpans(await databaseOf(c, context), traceIdOf(c), search);
      return c.json({ keys } satisfies SpanMatchesAnswer);
    })
    .get('/spans/:key{\\d+}', async (c) => {
      const key = Number(c.req.param('key'));
      const found = await readStoredSpan(await databaseOf(c, context), key);
      if (!found) throw notFound(`This session has no span with the key ${key}.`);
      return c.json(spanDetail(key, found.span, found.source));
    });
}
