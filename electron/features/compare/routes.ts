import { Hono } from 'hono';
import type { Context } from 'hono';
import { z } from 'zod';
import type { Session } from '../../store/sessions/session';
import type { StoreContext } from '../common/context';
import { limitOf, notFound, queryOf, searchOf } from '../common/requests';
import type { TraceResponse } from '../traces/contract';
import { readTrace } from '../traces/queries/spans';
import { traceResponse } from '../traces/responses';
import { newLogPatterns, readOperations } from './queries';
import { sessionComparison, traceComparison } from './responses';
import type { Listing } from './responses';

const traceId = z
  .string('expected a trace id')
  .regex(/^[0-9a-f]{1,32}$/i, 'a trace id is 32 hex digits')
  .transform((id) => id.toLowerCase().padStart(32, '0'));
const session = z.string().optional();
const traceParams = z.object({
  before: traceId,
  after: traceId,
  session,
  beforeSession: session,
  afterSession: session,
});
const sessionParams = z.object({ before: z.string('expected a session id'), after: session });
const onlyParam = z.object({ only: z.literal('changes').optional() });

const listingOf = (c: Context): Listing => ({
  limit: limitOf(c),
  onlyChanges: queryOf(c, onlyParam).only !== undefined,
});

async function storedTrace({ id, database }: Session, traceId: string): Promise<TraceResponse & { sessionId: string }> {
  const rows = await readTrace(database, traceId);
  if (rows.length === 0) throw notFound(`Session ${id} has no trace ${traceId}.`);
  return { ...traceResponse(traceId, rows), sessionId: id };
}

export function compareRoutes({ sessions }: StoreContext): Hono {
  return new Hono()
    .get('/compare/traces', async (c) => {
      const { before, after, session, beforeSession = session, afterSession = session } = queryOf(c, traceParams);
      const earlier = await storedTrace(await sessions.get(beforeSession), before);
      const later = await storedTrace(await sessions.get(afterSession), after);
      return c.json(traceComparison(earlier, later, listingOf(c)));
    })
    .get('/compare/sessions', async (c) => {
      const params = queryOf(c, sessionParams);
      const [search, listing] = [searchOf(c), listingOf(c)];
      const [before, after] = [await sessions.get(params.before), await sessions.get(params.after)];
      const earlier = { ...(await readOperations(before.database, search)), sessionId: before.id };
      const later = { ...(await readOperations(after.database, search)), sessionId: after.id };
      return c.json(
        sessionComparison(earlier, later, await newLogPatterns(before.database, after.database, search), listing),
      );
    });
}
