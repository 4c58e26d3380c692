import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../../shared/errors';
import { notFound } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import type { EngineContext } from './context';
import { STATUS_ROUTES } from './contract';
import { endpointView, previousSessionView, statusView } from './responses';

export function statusRoutes(context: EngineContext): Hono {
  const { sessions, collector, activity, notices } = context;
  return serveRoutes(STATUS_ROUTES, {
    'GET /api/status': async ({ params }) => statusView(context, await sessions.get(params.session)),
    'GET /api/previous-session': () => previousSessionView(context),
    async 'PUT /api/endpoints/{id}'({ params, body }) {
      const endpoint = collector.endpoints.find(({ id }) => id === params.id);
      if (!endpoint) throw notFound(`There is no endpoint "${params.id}".`);
      await endpoint.moveTo(body.port).catch((error: unknown) => {
        throw new HTTPException(409, { message: messageOf(error) });
      });
      activity.changed();
      return endpointView(endpoint);
    },
    'DELETE /api/refusals'() {
      collector.refusals.clear();
      activity.changed();
    },
    'DELETE /api/notices/{id}': ({ params }) => notices.dismiss(params.id),
  });
}
