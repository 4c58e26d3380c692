import type { Hono } from 'hono';
import { logFilter, traceFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import { SearchError } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import { badRequest, databaseFor, notFound, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { EXPLAIN_ROUTES } from './contract';
import { explainLogs, explainTrace, explainTraces } from './responses';

/** A fault's position is taken to be in `q`, so one in the selection is told in words. */
function selectionFrom(signal: 'traces' | 'logs', params: Parameters<typeof searchFrom>[0]): Search {
  try {
    const selection = searchFrom(params);
    (signal === 'logs' ? logFilter : traceFilter)(selection);
    return selection;
  } catch (error) {
    if (!(error instanceof SearchError)) throw error;
    throw badRequest(`In the selection, at character ${error.position.start + 1}: ${error.message}`);
  }
}

export function explainRoutes(context: StoreContext): Hono {
  return serveRoutes(EXPLAIN_ROUTES, {
    async 'GET /api/explain'({ params }) {
      const { signal, minDuration, maxDuration, selectedFrom: from, selectedTo: to, limit } = params;
      const selection = selectionFrom(signal, { q: params.selection, from, to });
      const isSlow = params.slow === 'true';
      const isByDuration = isSlow || minDuration !== undefined || maxDuration !== undefined;
      if (isByDuration && signal === 'logs') throw badRequest('Log records have no duration to select them by.');
      if (!isByDuration && selection.terms.length === 0 && from === undefined && to === undefined) {
        throw badRequest('Nothing is selected. Give a selection, such as status=error.');
      }
      const [database, search] = [await databaseFor(context, params), searchFrom(params)];
      if (signal === 'logs') return explainLogs(database, search, selection, limit);
      return explainTraces(database, search, { ...selection, isSlow, minDuration, maxDuration }, limit);
    },
    async 'GET /api/traces/{traceId}/explain'({ params }) {
      const explanation = await explainTrace(await databaseFor(context, params), params.traceId);
      if (!explanation) throw notFound(`This session has no trace ${params.traceId}.`);
      return explanation;
    },
  });
}
