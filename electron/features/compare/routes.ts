import type { Hono } from 'hono';
import type { Session } from '../../store/sessions/session';
import type { StoreContext } from '../common/context';
import { notFound, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import type { TraceResponse } from '../traces/contract';
import { readTrace } from '../traces/queries/spans';
import { traceResponse } from '../traces/responses';
import { COMPARE_ROUTES } from './contract';
import { newLogPatterns, readOperations } from './queries';
import { sessionComparison, traceComparison } from './responses';
import type { Listing } from './responses';

const listingOf = ({ limit, only }: { limit: number; only?: 'changes' }): Listing => ({
  limit,
  onlyChanges: only !== undefined,
});

async function storedTrace({ id, database }: Session, traceId: string): Promise<TraceResponse & { sessionId: string }> {
  const rows = await readTrace(database, traceId);
  if (rows.length === 0) throw notFound(`Session ${id} has no trace ${traceId}.`);
  return { ...traceResponse(traceId, rows), sessionId: id };
}

export function compareRoutes({ sessions }: StoreContext): Hono {
  return serveRoutes(COMPARE_ROUTES, {
    async 'GET /api/compare/traces'({ params }) {
      const { before, after, session, beforeSession = session, afterSession = session } = params;
      const earlier = await storedTrace(await sessions.get(beforeSession), before);
      const later = await storedTrace(await sessions.get(afterSession), after);
      return traceComparison(earlier, later, listingOf(params));
    },
    async 'GET /api/compare/sessions'({ params }) {
      const search = searchFrom(params);
      const [before, after] = [await sessions.get(params.before), await sessions.get(params.after)];
      const earlier = { ...(await readOperations(before.database, search)), sessionId: before.id };
      const later = { ...(await readOperations(after.database, search)), sessionId: after.id };
      const patterns = await newLogPatterns(before.database, after.database, search);
      return sessionComparison(earlier, later, patterns, listingOf(params));
    },
  });
}
