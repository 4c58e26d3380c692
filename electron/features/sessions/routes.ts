import { Hono } from 'hono';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { bodyOf } from '../common/requests';
import type { PipelineContext } from '../pipeline/context';
import { MAX_SESSION_NAME_LENGTH } from './analysis/limits';
import type { LiveSessionResponse, SessionRequest, SessionsResponse } from './contract';

const name = z.string().trim().max(MAX_SESSION_NAME_LENGTH);
const newSession: z.ZodType<SessionRequest> = z.object({ name: name.optional() });
const renaming: z.ZodType<SessionRequest> = z.object({ name });

export function sessionRoutes({ sessions, collector, activity }: PipelineContext): Hono {
  const liveResponse = (c: Context): Response => c.json({ sessionId: sessions.live.id } satisfies LiveSessionResponse);
  const changed = (response: Response): Response => {
    activity.changed();
    return response;
  };
  return new Hono()
    .get('/sessions', (c) => {
      const views = sessions.list().map(({ id, name, origin, createdAtMs, counts }) => {
        const isLive = sessions.isLive(id);
        return { id, name, origin, createdAtMs, counts, isLive, storedBytes: sessions.storedBytes(id) };
      });
      return c.json({ sessions: views } satisfies SessionsResponse);
    })
    .post('/sessions', async (c) => {
      const { name } = (await c.req.text()) === '' ? {} : await bodyOf(c, newSession);
      await sessions.startLive(name || undefined);
      return changed(liveResponse(c));
    })
    .patch('/sessions/:id', async (c) => {
      await sessions.rename(c.req.param('id'), (await bodyOf(c, renaming)).name || undefined);
      return changed(c.body(null, 204));
    })
    .delete('/sessions/:id', async (c) => {
      if (sessions.isLive(c.req.param('id'))) {
        throw new HTTPException(409, { message: "The live session can't be deleted. Clear it, or start a new one." });
      }
      await sessions.remove(c.req.param('id'));
      return changed(c.body(null, 204));
    })
    .delete('/sessions/:id/data', async (c) => {
      if (!sessions.isLive(c.req.param('id'))) {
        throw new HTTPException(409, { message: 'Only the live session can be cleared.' });
      }
      // Before, for a window that asks again on seeing the new session; and after, for what came in between.
      collector.forgetRecords();
      await sessions.clearLive();
      collector.forgetRecords();
      return changed(liveResponse(c));
    });
}
