import { Hono } from 'hono';
import type { MiddlewareHandler } from 'hono';
import { HTTPException } from 'hono/http-exception';
import type { StoreContext } from '../common/context';
import { serveRoutes } from '../common/serve-routes';
import { TRANSFER_ROUTES } from './contract';
import { exportResponse } from './export';
import { importBody } from './import';
import { transfersOf } from './transfers';
import type { Transfers } from './transfers';

/** A page can't see why its download failed, and faulty parameters never reach the handler that would record it. */
function recordFaultyExport(transfers: Transfers): MiddlewareHandler {
  return async (http, next) => {
    await next();
    if (http.res.status === 400) transfers.start(http, http.req.query('transfer'), 'exporting').end(http.error);
  };
}

/** Import and export, with their progress. */
export function transferRoutes(context: StoreContext): Hono {
  const { sessions, activity } = context;
  const transfers = transfersOf(context);
  const routes = serveRoutes(TRANSFER_ROUTES, {
    async 'POST /api/import'({ http, params }) {
      const transfer = transfers.start(http, params.transfer, 'receiving');
      try {
        const imported = await importBody(http, params, sessions, transfer);
        transfer.end();
        activity.changed();
        return imported;
      } catch (error) {
        transfer.end(error);
        throw transfer.signal.aborted ? new HTTPException(409, { message: 'The import was cancelled.' }) : error;
      }
    },
    'GET /api/export'({ http, params }) {
      const transfer = transfers.start(http, params.transfer, 'exporting');
      return exportResponse(http, params, sessions, transfer).catch((error: unknown) => {
        transfer.end(error);
        throw error;
      });
    },
    'GET /api/transfers': () => ({ transfers: transfers.list() }),
    'DELETE /api/transfers/{id}': ({ params }) => transfers.cancel(params.id),
  });
  return new Hono().use('/api/export', recordFaultyExport(transfers)).route('/', routes);
}
