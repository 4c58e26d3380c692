import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { Database } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import type { StoreContext } from '../../common/context';
import { badRequest, databaseFor } from '../../common/requests';
import { serveRoutes } from '../../common/serve-routes';
import { PromqlError } from '../analysis/errors';
import type { QueryData, RangeSeries } from '../contract';
import { SESSION_PROMQL_ROUTES } from './contract';

const SECOND = 1000;
/** What a session without points is drawn over. */
const BLANK_RANGE_MS = 300_000;

const toMillis = (nanos: bigint): number => Number((nanos + 999_999n) / 1_000_000n);

/** An open range ends now. No range at all is the session's, whose programs may have stopped long ago. */
async function rangeOf(database: Database, from?: bigint, to?: bigint): Promise<{ start: number; end: number }> {
  const [found] = await database.all<{ first: bigint | null; last: bigint | null }>(
    sql`SELECT min(time) AS first, max(time) AS last FROM points`,
  );
  const [first, last] = [found?.first, found?.last].map((time) =>
    typeof time === 'bigint' ? toMillis(time) : undefined,
  );
  const openEnd = from === undefined ? (last ?? Date.now()) : Math.max(last ?? 0, Date.now());
  const end = to === undefined ? openEnd : toMillis(to);
  const start = from === undefined ? Math.min(first ?? end - BLANK_RANGE_MS, end) : toMillis(from);
  if (start > end) throw badRequest('The time range ends before it starts.');
  return { start, end };
}

/** Whole seconds, counted back from the end, so that the last step is the latest value. */
function evenSteps(start: number, end: number, steps: number): { start: number; end: number; step: number } {
  const step = Math.max(1, Math.ceil((end - start) / Math.max(1, steps - 1) / SECOND)) * SECOND;
  return { start: end - Math.min(steps - 1, Math.floor((end - start) / step)) * step, end, step };
}

const peakOf = ({ values = [] }: RangeSeries): number =>
  values.reduce((peak, [, text]) => Math.max(peak, Math.abs(Number(text)) || 0), 0);

function limited(data: QueryData, limit: number): { data: QueryData; total: number } {
  if (data.resultType === 'vector')
    return { data: { ...data, result: data.result.slice(0, limit) }, total: data.result.length };
  if (data.resultType !== 'matrix') return { data, total: 1 };
  const ranked = data.result.map((series) => ({ series, peak: peakOf(series) })).sort((a, b) => b.peak - a.peak);
  return { data: { ...data, result: ranked.slice(0, limit).map(({ series }) => series) }, total: ranked.length };
}

export function sessionPromqlRoutes(context: StoreContext): Hono {
  return serveRoutes(SESSION_PROMQL_ROUTES, {
    async 'GET /api/promql'({ params, http }) {
      const { query, steps, stepMs, limit } = params;
      const database = await databaseFor(context, params);
      const { start, end } = await rangeOf(database, params.from, params.to);
      const range = stepMs ? { start, end, step: stepMs } : steps ? evenSteps(start, end, steps) : undefined;
      const { runQuery } = await import('../run-query');
      const request = { query, ...(range ?? { time: end }), signal: http.req.raw.signal };
      const {
        data,
        warnings = [],
        infos = [],
      } = await runQuery(database, request).catch((error: unknown) => {
        if (!(error instanceof PromqlError)) throw error;
        throw new HTTPException(error.type === 'bad_data' ? 400 : 422, { message: error.message });
      });
      const times = { startMs: range?.start ?? end, endMs: end, stepMs: range?.step ?? 0 };
      return { ...times, ...limited(data, limit), notes: [...warnings, ...infos] };
    },
  });
}
