import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../../shared/errors';
import type { StoreContext } from '../common/context';
import { serveRoutes } from '../common/serve-routes';
import { DEMO_ROUTES } from './contract';
import type { DemoSwitch } from './switch';

export function demoRoutes({ demo, activity }: StoreContext & { demo: DemoSwitch }): Hono {
  return serveRoutes(DEMO_ROUTES, {
    'PUT /api/demo'({ body }) {
      try {
        if (body.running) demo.start();
        else demo.stop();
      } catch (error) {
        throw new HTTPException(409, { message: messageOf(error) });
      }
      activity.changed();
    },
  });
}
