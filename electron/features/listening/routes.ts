import type { Hono } from 'hono';
import { serveRoutes } from '../common/serve-routes';
import type { BridgeWatcher } from './bridge-watcher';
import { LISTENING_ROUTES } from './contract';

export function listeningRoutes({ bridges }: { bridges: BridgeWatcher }): Hono {
  return serveRoutes(LISTENING_ROUTES, {
    'GET /api/listening': () => bridges.view(),
    async 'PUT /api/listening'({ body }) {
      await bridges.switch(body.onBridges);
      return bridges.view();
    },
  });
}
