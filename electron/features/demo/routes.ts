import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { messageOf } from '../../shared/errors';
import type { StoreContext } from '../common/context';
import { bodyOf } from '../common/requests';
import type { DemoRequest } from './contract';
import type { DemoSwitch } from './switch';

const demoRequest: z.ZodType<DemoRequest> = z.object({ running: z.boolean() });

export function demoRoutes({ demo, activity }: StoreContext & { demo: DemoSwitch }): Hono {
  return new Hono().put('/demo', async (c) => {
    const { running } = await bodyOf(c, demoRequest);
    try {
      if (running) demo.start();
      else demo.stop();
    } catch (error) {
      throw new HTTPException(409, { message: messageOf(error) });
    }
    activity.changed();
    return c.body(null, 204);
  });
}
