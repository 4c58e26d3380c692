import { Hono } from 'hono';
import { toJaegerTrace, type JaegerTrace } from '../../formats/jaeger/write';
import { filterItems } from '../../otlp/batch';
import { SPAN_KINDS } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import type { StoreContext } from '../common/context';
import { traceIdParam } from '../common/contract';
import { statusOf } from '../common/error-status';
import { badRequest, databaseFor, notFound } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { listTraces } from '../traces/queries/list';
import { JAEGER_ROUTES } from './contract';
import type { JaegerError, JaegerResponse, TraceSearchParams } from './contract';
import { listOperations, listTracedServices, readWholeTraces } from './queries';
import { traceSearchOf } from './search';

function envelope<Item>(data: Item[]): JaegerResponse<Item> {
  return { data, total: data.length, limit: 0, offset: 0, errors: null };
}

async function wantedTraceIds(database: Database, params: TraceSearchParams): Promise<string[]> {
  if (params.traceID) {
    const { data: ids } = traceIdParam.array().safeParse(params.traceID);
    if (!ids) throw badRequest('traceID: expected up to 32 hex digits');
    return ids;
  }
  const { traces } = await listTraces(database, traceSearchOf(params), { limit: params.limit });
  return traces.map(({ traceId }) => traceId);
}

async function readTraces(database: Database, traceIds: string[]): Promise<JaegerTrace[]> {
  const groups = await readWholeTraces(database, traceIds);
  return traceIds
    .map((id) =>
      toJaegerTrace(
        id,
        filterItems(groups, ({ traceId }) => traceId === id),
      ),
    )
    .filter(({ spans }) => spans.length > 0);
}

function queryRoutes(context: StoreContext): Hono {
  return serveRoutes(JAEGER_ROUTES, {
    async 'GET /jaeger/api/services'({ params }) {
      return envelope(await listTracedServices(await databaseFor(context, params)));
    },
    async 'GET /jaeger/api/services/{name}/operations'({ params }) {
      const operations = await listOperations(await databaseFor(context, params), params.name);
      return envelope([...new Set(operations.map(({ name }) => name))]);
    },
    async 'GET /jaeger/api/operations'({ params }) {
      const { service, spanKind } = params;
      const rows = await listOperations(await databaseFor(context, params), service);
      const operations = rows.map(({ name, kind }) => ({ name, spanKind: (kind > 0 && SPAN_KINDS[kind]) || '' }));
      return envelope(operations.filter((operation) => !spanKind || operation.spanKind === spanKind));
    },
    async 'GET /jaeger/api/traces'({ params }) {
      const database = await databaseFor(context, params);
      return envelope(await readTraces(database, await wantedTraceIds(database, params)));
    },
    async 'GET /jaeger/api/traces/{traceId}'({ params }) {
      const traces = await readTraces(await databaseFor(context, params), [params.traceId]);
      if (traces.length === 0) throw notFound('trace not found');
      return envelope(traces);
    },
  });
}

/** All of /jaeger, where errors too are in Jaeger's form. */
export function jaegerRoutes(context: StoreContext): Hono {
  return new Hono()
    .use('/jaeger/*', async (c, next) => {
      c.header('Cache-Control', 'no-store');
      await next();
    })
    .route('/', queryRoutes(context))
    .all('/jaeger/*', (c) => {
      throw notFound(`There is no route ${c.req.method} ${c.req.path}.`);
    })
    .onError((error, c) => {
      const code = statusOf(error);
      if (code === 500) context.logger.error(error, `${c.req.method} ${c.req.path} failed`);
      const errors = [{ code, msg: error.message }];
      return c.json({ ...envelope([]), data: null, errors } satisfies JaegerError, code);
    });
}
