import { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import type { TransfersResponse } from './contract';
import { exportRoutes } from './export';
import { importRoutes } from './import';
import { Transfers } from './transfers';

/** Import and export, with their progress. */
export function transferRoutes(context: StoreContext): Hono {
  const transfers = new Transfers();
  return new Hono()
    .route('/', importRoutes(context, transfers))
    .route('/', exportRoutes(context, transfers))
    .get('/transfers', (c) => c.json({ transfers: transfers.list() } satisfies TransfersResponse))
    .delete('/transfers/:id', (c) => {
      transfers.cancel(c.req.param('id'));
      return c.body(null, 204);
    });
}
