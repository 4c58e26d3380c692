import { Hono } from 'hono';
import { z } from 'zod';
import { tailLogs } from '../../store/log-tail';
import type { ApiContext } from '../context';
import type { LogTailAnswer } from '../contract/log-tail';
import { limitOf, queryOf, searchOf } from '../requests';
import { logRow } from '../views/logs';
import { codesParam } from './logs';

const tailParams = codesParam.extend({
  session: z.string().optional(),
  after: z.coerce.number().int().min(0).optional(),
});

export function logTailRoutes({ sessions }: ApiContext): Hono {
  return new Hono().get('/log-tail', async (c) => {
    const { session, after, codes } = queryOf(c, tailParams);
    const { id, database } = await sessions.get(session);
    const logs = await tailLogs(database, searchOf(c), limitOf(c), { codes }, after);
    return c.json({ sessionId: id, logs: logs.map(logRow) } satisfies LogTailAnswer);
  });
}
