/** The HTTP API that Jaeger's UI uses, and with it Grafana's data source and many scripts. */
import { Hono, type Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { parseDuration } from '../../collector/component/schema/schemas';
import { toJaegerTrace, type JaegerTrace } from '../../formats/jaeger/write';
import { filterItems } from '../../otlp/batch';
import { SPAN_KINDS } from '../../otlp/model';
import type { Database } from '../../store/database/database';
import { parseSearch } from '../../store/search/syntax/parse';
import { attributeKey, searchTerm } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import { statusOf } from '../common/error-status';
import { databaseOf, notFound, queryOf, traceIdOf } from '../common/requests';
import { listTraces } from '../traces/queries/list';
import { listOperations, listTracedServices, readWholeTraces } from './queries';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 1500;

const micros = z
  .string()
  .regex(/^\d{1,16}$/, 'expected microseconds since the epoch')
  .transform((text) => BigInt(text) * 1000n);
const milliseconds = z.string().transform(parseDuration).pipe(z.number('expected a duration such as 1.2s or 100ms'));
const tagMap = z.record(z.string(), z.union([z.string(), z.number(), z.boolean()]).transform(String));
const serviceParams = z.object({ service: z.string('is required'), spanKind: z.string().optional() });
const searchParams = serviceParams.extend({
  operation: z.string().optional(),
  start: micros.optional(),
  end: micros.optional(),
  minDuration: milliseconds.optional(),
  maxDuration: milliseconds.optional(),
  limit: z.coerce.number().int().nonnegative().default(0),
});

const badRequest = (message: string): HTTPException => new HTTPException(400, { message });
const answer = (data: unknown[]): object => ({ data, total: data.length, limit: 0, offset: 0, errors: null });

/** Tags come as `tags={"key":"value"}` or as `tag=key:value`, each any number of times. */
function tagsOf(c: Context): [key: string, value: string][] {
  const pairs = (c.req.queries('tag') ?? []).map((pair): [string, string] => {
    const colon = pair.indexOf(':');
    if (colon < 1) throw badRequest('tag: expected key:value');
    return [pair.slice(0, colon), pair.slice(colon + 1)];
  });
  try {
    const maps = (c.req.queries('tags') ?? []).filter(Boolean).map((text) => tagMap.parse(JSON.parse(text)));
    return [...pairs, ...maps.flatMap((map) => Object.entries(map))];
  } catch {
    throw badRequest('tags: expected a JSON object such as {"http.status_code":"500"}');
  }
}

/** Some of Jaeger's tags are fields here. */
function tagTerm([key, value]: [string, string]): string {
  if (key === 'error') return searchTerm('status', value === 'true' ? '=' : '!=', 'error');
  if (key === 'otel.status_code') return searchTerm('status', '=', value.toLowerCase());
  if (key === 'span.kind') return searchTerm('kind', '=', value);
  return searchTerm(attributeKey(key), '=', value);
}

async function findTraceIds(c: Context, database: Database): Promise<string[]> {
  const { service, operation, start, end, minDuration, maxDuration, limit } = queryOf(c, searchParams);
  const terms = [
    searchTerm('service', '=', service),
    operation && searchTerm('name', '=', operation),
    minDuration && `duration>=${minDuration.toFixed(6)}ms`,
    maxDuration && `duration<=${maxDuration.toFixed(6)}ms`,
    ...tagsOf(c).map(tagTerm),
  ];
  const search = { terms: parseSearch(terms.filter(Boolean).join(' ')), from: start, to: end };
  const { traces } = await listTraces(database, search, { limit: Math.min(limit || DEFAULT_LIMIT, MAX_LIMIT) });
  return traces.map(({ traceId }) => traceId);
}

function givenTraceIds(c: Context): string[] | undefined {
  const ids = c.req.queries('traceID');
  if (ids?.some((id) => !/^[0-9a-f]{1,32}$/i.test(id))) throw badRequest('traceID: expected up to 32 hex digits');
  return ids?.map((id) => id.toLowerCase().padStart(32, '0'));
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

export function jaegerRoutes(context: StoreContext): Hono {
  return new Hono()
    .use(async (c, next) => {
      c.header('Cache-Control', 'no-store');
      await next();
    })
    .get('/api/services', async (c) => c.json(answer(await listTracedServices(await databaseOf(c, context)))))
    .get('/api/services/:name/operations', async (c) => {
      const operations = await listOperations(await databaseOf(c, context), c.req.param('name'));
      return c.json(answer([...new Set(operations.map(({ name }) => name))]));
    })
    .get('/api/operations', async (c) => {
      const { service, spanKind } = queryOf(c, serviceParams);
      const rows = await listOperations(await databaseOf(c, context), service);
      const operations = rows.map(({ name, kind }) => ({ name, spanKind: (kind > 0 && SPAN_KINDS[kind]) || '' }));
      return c.json(answer(operations.filter((operation) => !spanKind || operation.spanKind === spanKind)));
    })
    .get('/api/traces', async (c) => {
      const database = await databaseOf(c, context);
      return c.json(answer(await readTraces(database, givenTraceIds(c) ?? (await findTraceIds(c, database)))));
    })
    .get('/api/traces/:traceId', async (c) => {
      const traces = await readTraces(await databaseOf(c, context), [traceIdOf(c)]);
      if (traces.length === 0) throw notFound('trace not found');
      return c.json(answer(traces));
    })
    .all('*', (c) => {
      throw notFound(`There is no route ${c.req.method} ${c.req.path}.`);
    })
    .onError((error, c) => {
      const code = statusOf(error);
      if (code === 500) context.logger.error(error, `${c.req.method} ${c.req.path} failed`);
      return c.json({ ...answer([]), data: null, errors: [{ code, msg: error.message }] }, code);
    });
}
