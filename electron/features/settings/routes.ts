import { dirname, resolve } from 'node:path';
import type { Hono } from 'hono';
import type { StoreContext } from '../common/context';
import { serveRoutes } from '../common/serve-routes';
import { SETTINGS_ROUTES } from './contract';
import type { SettingsResponse } from './contract';
import { preferencesOf } from './preferences';

export function settingsRoutes({ sessions, settings }: StoreContext): Hono {
  const current = (): SettingsResponse => ({ ...preferencesOf(settings), dataDir: resolve(dirname(sessions.folder)) });
  return serveRoutes(SETTINGS_ROUTES, {
    'GET /api/settings': current,
    async 'PATCH /api/settings'({ body }) {
      await settings.update((data) => Object.assign(data, body));
      return current();
    },
  });
}
