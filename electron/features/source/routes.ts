import type { Hono } from 'hono';
import { isFrame, parseStackTrace } from '../../formats/log-text/stack-trace';
import type { StoreContext } from '../common/context';
import { unprocessable } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { preferencesOf } from '../settings/preferences';
import { SOURCE_ROUTES } from './contract';
import { addFolder, removeFolder, setPrefixes, sourceSettingsOf } from './folders';
import { Project } from './project';
import { lookupView } from './responses';

export function sourceRoutes({ settings }: StoreContext): Hono {
  return serveRoutes(SOURCE_ROUTES, {
    async 'POST /api/source/stack'({ body }) {
      const project = await Project.open(settings);
      const { editor } = preferencesOf(settings);
      return {
        lines: parseStackTrace(body.stack, project.has).map((line) =>
          isFrame(line) ? { ...line, ...lookupView(project.find(line), editor, !line.isLibrary) } : line,
        ),
      };
    },
    async 'GET /api/source/file'({ params }) {
      return lookupView((await Project.open(settings)).find(params), preferencesOf(settings).editor, true);
    },
    'GET /api/source/settings': () => sourceSettingsOf(settings),
    'POST /api/source/folders': ({ body }) => addFolder(settings, body.path).catch(unprocessable),
    'DELETE /api/source/folders': ({ params }) => removeFolder(settings, params.path),
    'PUT /api/source/prefixes': ({ body }) => setPrefixes(settings, body.prefixes).catch(unprocessable),
  });
}
