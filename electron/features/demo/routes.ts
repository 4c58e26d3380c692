import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { messageOf } from '../../otlp/errors';
import type { ApiContext } from '../common/context';
import { bodyOf } from '../common/requests';
import type { DemoRequest } from '../status/contract';

const demoRequest: z.ZodType<DemoRequest> = z.object({ running: z.boolean() });

export function demoRoutes({ demo, activity }: ApiContext): Hono {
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
