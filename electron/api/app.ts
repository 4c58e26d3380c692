import type { HttpBindings } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { ErrorResponse } from '../features/common/contract';
import { statusOf } from '../features/common/error-status';
import { notFound } from '../features/common/requests';
import { serveRoutes } from '../features/common/serve-routes';
import { engineRoutes } from '../features/engine-routes';
import { storeRoutes } from '../features/routes';
import type { EngineContext } from '../features/status/context';
import { SERVER_ROUTES } from '../features/status/contract';
import { SearchError } from '../store/search/syntax/terms';
import { guard } from './guard';
import { liveFeed } from './live-feed';
import { Tickets } from './tickets';

export type App = Hono<{ Bindings: HttpBindings }>;

const SELF = "'self'";
const NONE = "'none'";

const contentSecurityPolicy = {
  defaultSrc: [NONE],
  scriptSrc: [SELF],
  connectSrc: [SELF],
  fontSrc: [SELF],
  imgSrc: [SELF, 'data:'],
  // The component libraries position things with style elements of their own.
  styleSrc: [SELF, "'unsafe-inline'"],
  baseUri: [NONE],
  formAction: [NONE],
  frameAncestors: [NONE],
};

/** Dismissing a banner or getting a ticket changes nothing on disk, and SQL and stack traces are only read. */
const mayWrite = (method: string, path: string): boolean =>
  !['GET', 'HEAD'].includes(method) && !/^\/api\/(notices|refusals|tickets|source\/stack|sql)\b/.test(path);

function serverRoutes(context: EngineContext, tickets: Tickets): Hono {
  return serveRoutes(SERVER_ROUTES, {
    'GET /api/live': ({ http, params }) => liveFeed(http, context, params),
    'POST /api/tickets': ({ body }) => ({ url: tickets.issue(body.url) }),
    'GET /api/openapi.json': async () => (await import('./openapi')).openApiDocument(context.version),
  });
}

/** The API and the renderer's files, for the desktop window and a browser alike. */
export function createApp(context: EngineContext, token: string, rendererDir: string): App {
  const app: App = new Hono();
  const tickets = new Tickets();
  app.use(secureHeaders({ contentSecurityPolicy, strictTransportSecurity: false }), guard(token, tickets));
  app.use('/api/*', async (c, next) => {
    c.header('Cache-Control', 'no-store');
    if (!context.folderLock.isHeld && mayWrite(c.req.method, c.req.path)) {
      throw new HTTPException(503, { message: 'Nothing can be changed until the data folder can be written.' });
    }
    await next();
  });
  for (const group of [...storeRoutes, ...engineRoutes]) app.route('/', group(context));
  app.route('/', serverRoutes(context, tickets));
  app.all('/api/*', (c) => {
    throw notFound(`There is no route ${c.req.method} ${c.req.path}.`);
  });
  app.get('*', serveStatic({ root: rendererDir }), serveStatic({ root: rendererDir, path: 'index.html' }));
  app.onError((error, c) => {
    const status = statusOf(error);
    if (status === 500) context.logger.error(error, `${c.req.method} ${c.req.path} failed`);
    const position = error instanceof SearchError ? error.position : undefined;
    return c.json({ error: { message: error.message, position } } satisfies ErrorResponse, status);
  });
  return app;
}
