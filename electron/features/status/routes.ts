import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { streamSSE } from 'hono/streaming';
import { z } from 'zod';
import { messageOf } from '../../shared/errors';
import { bodyOf, notFound, queryOf } from '../common/requests';
import { HEARTBEAT_MS } from './analysis/constants';
import type { EngineContext } from './context';
import type { MoveEndpointRequest } from './contract';
import { endpointView, previousSessionView, statusView } from './responses';

const moveEndpoint: z.ZodType<MoveEndpointRequest> = z.object({ port: z.int().min(0).max(65535) });
const liveParams = z.object({ heartbeat: z.stringbool().default(false) });

export function statusRoutes(context: EngineContext): Hono {
  const { sessions, activity, notices } = context;
  return new Hono()
    .get('/status', async (c) => c.json(statusView(context, await sessions.get(c.req.query('session')))))
    .get('/previous-session', async (c) => c.json(await previousSessionView(context)))
    .get('/live', (c) => {
      const { heartbeat } = queryOf(c, liveParams);
      // Each event is the whole state, so a slow client skips events and nothing queues up for it.
      return streamSSE(c, async (stream) => {
        let hasChanged = true;
        let wake = (): void => undefined;
        const onChange = (): void => {
          hasChanged = true;
          wake();
        };
        const beat = heartbeat ? setInterval(() => wake(), HEARTBEAT_MS).unref() : undefined;
        activity.on('change', onChange);
        stream.onAbort(onChange);
        try {
          while (!stream.aborted) {
            const woken = new Promise<void>((resolve) => (wake = resolve));
            const event = hasChanged
              ? { data: JSON.stringify(statusView(context, sessions.live)), retry: 1000 }
              : { event: 'heartbeat', data: '{}' };
            hasChanged = false;
            beat?.refresh();
            await stream.writeSSE(event);
            await woken;
          }
        } finally {
          clearInterval(beat);
          activity.off('change', onChange);
        }
      });
    })
    .put('/endpoints/:id{.+}', async (c) => {
      const { port } = await bodyOf(c, moveEndpoint);
      const endpoint = context.collector.endpoints.find(({ id }) => id === c.req.param('id'));
      if (!endpoint) throw notFound(`There is no endpoint "${c.req.param('id')}".`);
      await endpoint.moveTo(port).catch((error: unknown) => {
        throw new HTTPException(409, { message: messageOf(error) });
      });
      activity.changed();
      return c.json(endpointView(endpoint));
    })
    .delete('/refusals', (c) => {
      context.collector.refusals.clear();
      activity.changed();
      return c.body(null, 204);
    })
    .delete('/notices/:id', (c) => {
      notices.dismiss(c.req.param('id'));
      return c.body(null, 204);
    });
}
