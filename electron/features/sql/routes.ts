import type { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import { databaseFor, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { SQL_ROUTES } from './contract';
import { runQuery } from './run';

export function sqlRoutes(context: StoreContext): Hono {
  return serveRoutes(SQL_ROUTES, {
    'POST /api/sql': async ({ params, body, http }) =>
      runQuery(await databaseFor(context, params), searchFrom(params), body, http.req.raw.signal),
  });
}
