/** The HTTP API that Jaeger's UI uses, and with it Grafana's data source and many scripts. */
import { z } from 'zod';
import { parseDuration } from '../../shared/duration';
import { sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 1500;

const Tag = z
  .object({
    key: z.string(),
    type: z.enum(['string', 'bool', 'int64', 'float64', 'binary']),
    value: z.union([z.string(), z.number(), z.boolean()]),
  })
  .meta({ id: 'JaegerTag' });

const Span = z.object({
  traceID: z.string(),
  spanID: z.string(),
  flags: z.number(),
  operationName: z.string(),
  references: z.array(
    z.object({ refType: z.enum(['CHILD_OF', 'FOLLOWS_FROM']), traceID: z.string(), spanID: z.string() }),
  ),
  startTime: z.number().describe('Microseconds since the epoch'),
  duration: z.number().describe('In microseconds'),
  tags: z.array(Tag),
  logs: z.array(z.object({ timestamp: z.number(), fields: z.array(Tag) })),
  processID: z.string(),
});

const Trace = z
  .object({
    traceID: z.string(),
    spans: z.array(Span),
    processes: z.record(z.string(), z.object({ serviceName: z.string(), tags: z.array(Tag) })),
  })
  .meta({ id: 'JaegerTrace' });

const envelope = z.object({ total: z.number(), limit: z.number(), offset: z.number(), errors: z.null() });
export type JaegerResponse<Item> = z.infer<typeof envelope> & { data: Item[] };

const listOf = <Item>(item: z.ZodType<Item>): z.ZodType<JaegerResponse<Item>> =>
  envelope.extend({ data: z.array(item) });

const JaegerError = envelope
  .extend({ data: z.null(), errors: z.array(z.object({ code: z.number(), msg: z.string() })) })
  .meta({ id: 'JaegerError' });
export type JaegerError = z.infer<typeof JaegerError>;

const micros = z
  .string()
  .regex(/^\d{1,16}$/, 'expected microseconds since the epoch')
  .transform((text) => BigInt(text) * 1000n)
  .optional()
  .describe('Microseconds since the epoch');

const milliseconds = z
  .string()
  .transform(parseDuration)
  .pipe(z.number('expected a duration such as 1.2s or 100ms'))
  .optional()
  .describe('Of a span, such as `1.2s` or `100ms`');

const traceSearchParams = sessionParams.extend({
  traceID: z.array(z.string()).optional().describe('Gives these traces, in place of a search'),
  service: z.string().optional().describe('Required, unless `traceID` is given'),
  operation: z.string().optional(),
  tag: z.array(z.string()).default([]).describe('`key:value`'),
  tags: z.array(z.string()).default([]).describe('A JSON object, such as `{"http.status_code":"500"}`'),
  start: micros,
  end: micros,
  minDuration: milliseconds,
  maxDuration: milliseconds,
  limit: z.coerce
    .number<number>()
    .int()
    .nonnegative()
    .default(DEFAULT_LIMIT)
    .transform((limit) => Math.min(limit || DEFAULT_LIMIT, MAX_LIMIT))
    .describe(`At most this many, up to ${MAX_LIMIT}. 0 means the default`),
});
export type TraceSearchParams = z.output<typeof traceSearchParams>;

export const JAEGER_ROUTES = {
  'GET /jaeger/api/services': {
    summary: 'List the services that have spans',
    params: sessionParams,
    response: listOf(z.string()),
    error: JaegerError,
  },
  'GET /jaeger/api/services/{name}/operations': {
    summary: "List a service's span names",
    params: sessionParams.extend({ name: z.string() }),
    response: listOf(z.string()),
    error: JaegerError,
  },
  'GET /jaeger/api/operations': {
    summary: "List a service's span names with their kinds",
    params: sessionParams.extend({ service: z.string('is required'), spanKind: z.string().optional() }),
    response: listOf(z.object({ name: z.string(), spanKind: z.string() })),
    error: JaegerError,
  },
  'GET /jaeger/api/traces': {
    summary: 'Find traces, newest first',
    params: traceSearchParams,
    response: listOf(Trace),
    error: JaegerError,
  },
  'GET /jaeger/api/traces/{traceId}': {
    summary: 'Read one trace',
    params: sessionParams.extend({ traceId: traceIdParam }),
    response: listOf(Trace),
    error: JaegerError,
  },
} satisfies Routes;
