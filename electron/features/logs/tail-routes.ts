import { Hono } from 'hono';
import { z } from 'zod';
import type { StoreContext } from '../common/context';
import { limitOf, queryOf, searchOf } from '../common/requests';
import { tailLogs } from './queries/tail';
import { logRow } from './responses';
import { codesParam } from './routes';
import type { LogTailResponse } from './tail-contract';

const tailParams = codesParam.extend({
  session: z.string().optional(),
  after: z.coerce.number().int().min(0).optional(),
});

export function logTailRoutes({ sessions }: StoreContext): Hono {
  return new Hono().get('/log-tail', async (c) => {
    const { session, after, codes } = queryOf(c, tailParams);
    const { id, database } = await sessions.get(session);
    const logs = await tailLogs(database, searchOf(c), limitOf(c), { codes }, after);
    return c.json({ sessionId: id, logs: logs.map(logRow) } satisfies LogTailResponse);
  });
}
