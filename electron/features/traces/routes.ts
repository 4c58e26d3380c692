import type { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import { databaseFor, notFound, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { TRACE_ROUTES } from './contract';
import type { TraceResponse } from './contract';
import { describeSpans } from './queries/descriptions';
import { listTraces, plotTraces } from './queries/list';
import { countStoredSpans, findSpans, readStoredSpan, readTrace } from './queries/spans';
import { spanDetail, summaryResponse, traceResponse, traceSummary } from './responses';

export function traceRoutes(context: StoreContext): Hono {
  async function wholeTrace(params: { session?: string; traceId: string }): Promise<TraceResponse> {
    const rows = await readTrace(await databaseFor(context, params), params.traceId);
    if (rows.length === 0) throw notFound(`This session has no trace ${params.traceId}.`);
    return traceResponse(params.traceId, rows);
  }

  return serveRoutes(TRACE_ROUTES, {
    async 'GET /api/traces'({ params }) {
      const { minDuration, maxDuration, sort, order, cursor, limit } = params;
      const search = { ...searchFrom(params), minDuration, maxDuration };
      const page = { sort, order, after: cursor, limit };
      const { traces, total, next } = await listTraces(await databaseFor(context, params), search, page);
      return { traces: traces.map(traceSummary), total, nextCursor: next && `${next.measure}-${next.traceId}` };
    },
    async 'GET /api/traces/plot'({ params }) {
      const { minDuration, maxDuration } = params;
      const search = { ...searchFrom(params), minDuration, maxDuration };
      return { dots: await plotTraces(await databaseFor(context, params), search) };
    },
    async 'GET /api/traces/{traceId}'({ params }) {
      const trace = await wholeTrace(params);
      const descriptions = await describeSpans(await databaseFor(context, params), params.traceId);
      for (const span of trace.spans) Object.assign(span, descriptions.get(span.key));
      return trace;
    },
    'GET /api/traces/{traceId}/summary': async ({ params }) => summaryResponse(await wholeTrace(params)),
    async 'GET /api/traces/{traceId}/size'({ params }) {
      const { traceId } = params;
      return { traceId, storedSpans: await countStoredSpans(await databaseFor(context, params), traceId) };
    },
    async 'GET /api/traces/{traceId}/matches'({ params }) {
      const search = searchFrom(params);
      if (search.terms.length === 0) return {};
      return { keys: await findSpans(await databaseFor(context, params), params.traceId, search) };
    },
    async 'GET /api/spans/{key}'({ params }) {
      const found = await readStoredSpan(await databaseFor(context, params), params.key);
      if (!found) throw notFound(`This session has no span with the key ${params.key}.`);
      return spanDetail(params.key, found.span, found.source);
    },
  });
}
