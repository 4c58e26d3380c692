import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { StoreContext } from '../common/context';
import { serveRoutes } from '../common/serve-routes';
import { SESSION_ROUTES } from './contract';

interface SessionContext extends StoreContext {
  /** A running collector keeps samples of the live session's records, which a clear must remove too. */
  collector?: { forgetRecords(): void };
}

export function sessionRoutes({ sessions, settings, collector, activity }: SessionContext): Hono {
  return serveRoutes(SESSION_ROUTES, {
    async 'GET /api/sessions'() {
      await sessions.settle();
      return {
        sessions: sessions.list().map(({ id, name, origin, createdAtMs, counts }) => {
          const isLive = sessions.isLive(id);
          return { id, name, origin, createdAtMs, counts, isLive, storedBytes: sessions.storedBytes(id) };
        }),
      };
    },
    async 'POST /api/sessions'({ body }) {
      await sessions.startLive(body?.name || undefined);
      activity.changed();
      return { sessionId: sessions.live.id };
    },
    async 'PATCH /api/sessions/{id}'({ params, body }) {
      await sessions.rename(params.id, body.name || undefined);
      activity.changed();
    },
    async 'DELETE /api/sessions/{id}'({ params }) {
      if (sessions.isLive(params.id)) {
        throw new HTTPException(409, { message: "The live session can't be deleted. Clear it, or start a new one." });
      }
      await sessions.remove(params.id);
      activity.changed();
    },
    async 'DELETE /api/sessions/{id}/data'({ params }) {
      if (!sessions.isLive(params.id)) {
        throw new HTTPException(409, { message: 'Only the live session can be cleared.' });
      }
      // Before, for a window that asks again on seeing the new session; and after, for what came in between.
      collector?.forgetRecords();
      await sessions.clearLive();
      collector?.forgetRecords();
      activity.changed();
      return { sessionId: sessions.live.id };
    },
    'GET /api/storage': () => ({ sizeCapMb: settings.data.sizeCapMb }),
    async 'PUT /api/storage'({ body }) {
      await settings.update((data) => (data.sizeCapMb = body.sizeCapMb));
      activity.changed();
      return body;
    },
  });
}
