import { Hono } from 'hono';
import type { Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Database } from '../../store/database/database';
import type { StoreContext } from '../common/context';
import { statusOf } from '../common/error-status';
import { databaseFor, notFound } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { PromqlError } from './analysis/errors';
import { PROMQL_ROUTES } from './contract';
import type { PrometheusError, QueryRequest, Success } from './contract';
import { jsonResponse } from './json-response';

const MAX_FORM_BYTES = 1024 * 1024;

/** Grafana chooses the routes that it calls by this version, which is the one whose language is followed. */
const BUILD_INFO = { version: '3.14.0', revision: '', branch: '', buildUser: '', buildDate: '', goVersion: '' };

/** 499 is Prometheus's status for a client that has gone. */
const STATUS = { bad_data: 400, execution: 422, timeout: 503, canceled: 499 as ContentfulStatusCode } as const;

const lookups = (): Promise<typeof import('./lookups')> => import('./lookups');
const success = <Data>(data: Data): Success<Data> => ({ status: 'success', data });

type Request<Params> = { params: Params & { session?: string }; http: Context };
type Answer<Params> = (database: Database, params: Params & { signal: AbortSignal }) => Promise<object>;

function queryRoutes(context: StoreContext): Hono {
  const handler =
    <Params>(load: () => Promise<Answer<Params>>) =>
    async ({ params, http }: Request<Params>): Promise<Response> => {
      const [answer, database] = await Promise.all([load(), databaseFor(context, params)]);
      return jsonResponse(http, await answer(database, { ...params, signal: http.req.raw.signal }));
    };
  type Times = { time?: number } | { start: number; end: number; step: number };
  const query = handler<Times & Pick<QueryRequest, 'query'> & { lookback_delta?: number }>(async () => {
    const { runQuery } = await import('./run-query');
    return (database, params) => {
      const request = { ...params, lookback: params.lookback_delta };
      return runQuery(database, 'step' in request ? request : { ...request, time: request.time ?? Date.now() });
    };
  });
  const labels = handler(async () => (await lookups()).labelNames);
  const labelValues = handler(async () => (await lookups()).labelValues);
  const series = handler(async () => (await lookups()).series);
  const metadata = handler(async () => (await lookups()).metadata);
  const exemplars = handler(async () => (await lookups()).exemplars);
  return serveRoutes(PROMQL_ROUTES, {
    'GET /prometheus/api/v1/query': query,
    'POST /prometheus/api/v1/query': query,
    'GET /prometheus/api/v1/query_range': query,
    'POST /prometheus/api/v1/query_range': query,
    'GET /prometheus/api/v1/labels': labels,
    'POST /prometheus/api/v1/labels': labels,
    'GET /prometheus/api/v1/label/{name}/values': labelValues,
    'POST /prometheus/api/v1/label/{name}/values': labelValues,
    'GET /prometheus/api/v1/series': series,
    'POST /prometheus/api/v1/series': series,
    'GET /prometheus/api/v1/metadata': metadata,
    'POST /prometheus/api/v1/metadata': metadata,
    'GET /prometheus/api/v1/query_exemplars': exemplars,
    'POST /prometheus/api/v1/query_exemplars': exemplars,
    'GET /prometheus/api/v1/rules': () => success({ groups: [] }),
    'POST /prometheus/api/v1/rules': () => success({ groups: [] }),
    'GET /prometheus/api/v1/status/buildinfo': () => success(BUILD_INFO),
    'POST /prometheus/api/v1/status/buildinfo': () => success(BUILD_INFO),
  });
}

function refuseLongForm(http: Context): never {
  // The rest of it is not read, so the connection can't carry another request.
  http.header('Connection', 'close');
  throw new HTTPException(413, { message: `The form is larger than ${MAX_FORM_BYTES} bytes.` });
}

/** All of /prometheus, where errors too are in Prometheus's form. */
export function promqlRoutes(context: StoreContext): Hono {
  return new Hono()
    .use('/prometheus/*', async (c, next) => {
      c.header('Cache-Control', 'no-store');
      await next();
    })
    .use('/prometheus/*', bodyLimit({ maxSize: MAX_FORM_BYTES, onError: refuseLongForm }))
    .route('/', queryRoutes(context))
    .all('/prometheus/*', (c) => {
      throw notFound(`There is no route ${c.req.method} ${c.req.path}.`);
    })
    .onError((error, c) => {
      const status = error instanceof PromqlError ? STATUS[error.type] : statusOf(error);
      if (status === 500) context.logger.error(error, `${c.req.method} ${c.req.path} failed`);
      const byStatus = status === 404 ? 'not_found' : status < 500 ? 'bad_data' : 'internal';
      const errorType = error instanceof PromqlError ? error.type : byStatus;
      return c.json({ status: 'error', errorType, error: error.message } satisfies PrometheusError, status);
    });
}
