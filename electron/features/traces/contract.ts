import { z } from 'zod';
import { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import { TIME_PROBLEMS } from '../../otlp/time-problems';
import {
  AttributesView,
  keyParam,
  limitParam,
  Nanos,
  PageResponse,
  searchParams,
  sessionParams,
  SourceView,
  traceIdParam,
} from '../common/contract';
import type { Routes } from '../common/route';
import { SUMMARY_KINDS } from './analysis/span-summary';

export const SpanKindName = z.enum(SPAN_KINDS);
export type SpanKindName = z.infer<typeof SpanKindName>;

export const StatusName = z.enum(STATUS_CODES);
export type StatusName = z.infer<typeof StatusName>;

export const TraceSort = z.enum(['start', 'duration', 'spans', 'errors']);
export type TraceSort = z.infer<typeof TraceSort>;

export const TraceSummary = z
  .object({
    traceId: z.string(),
    rootName: z.string().describe('Of the root span, or of the earliest span while there is no root'),
    rootService: z.string(),
    hasRoot: z.boolean(),
    services: z.array(z.string()),
    spanCount: z.number(),
    errorCount: z.number(),
    hasLoggedException: z.literal(true).optional().describe('A log of the trace tells of an exception'),
    startTime: Nanos,
    durationNs: z.number(),
  })
  .meta({ id: 'TraceSummary' });
export type TraceSummary = z.infer<typeof TraceSummary>;

export const TracesResponse = PageResponse.extend({ traces: z.array(TraceSummary) });
export type TracesResponse = z.infer<typeof TracesResponse>;

const TraceDot = z
  .object({
    traceId: z.string().describe('The slowest of them'),
    startMs: z.number().describe('Since the epoch'),
    durationNs: z.number(),
    hasErrors: z.boolean().describe('Traces with errors never share a dot with those without'),
    count: z.number(),
  })
  .describe('Traces that started at about one time and took about as long');
export type TraceDot = z.infer<typeof TraceDot>;

export const SpanRow = z
  .object({
    key: z.number().describe('Names the stored span within its session, also where two spans share an id'),
    spanId: z.string(),
    parentSpanId: z.string().describe('Empty for a root'),
    name: z.string(),
    service: z.string(),
    kind: SpanKindName,
    status: StatusName,
    offsetNs: z.number().describe("From the trace's start"),
    durationNs: z.number(),
    timeProblem: z.enum(TIME_PROBLEMS).optional().describe("Why the span's own times were unusable"),
    failure: z.string().optional().describe("The start of a failed span's status message, or of its last exception"),
    events: z
      .array(z.object({ name: z.string(), offsetNs: z.number() }))
      .optional()
      .describe("The first hundred. Their offsets are from the trace's start"),
    linkCount: z.number().optional(),
    summary: z
      .object({
        kind: z.enum(SUMMARY_KINDS),
        action: z.string().describe('The request, the statement, the topic, the model or the tool'),
        outcome: z.string().optional().describe('The status, the rows or the tokens'),
      })
      .optional()
      .describe('What happened, from its attributes'),
    isWrapper: z.literal(true).optional().describe("A framework's plumbing, such as middleware"),
  })
  .meta({ id: 'SpanRow', description: 'What the tree and the waterfall need of a span' });
export type SpanRow = z.infer<typeof SpanRow>;

export const TraceResponse = z
  .object({ traceId: z.string(), startTime: Nanos, durationNs: z.number(), spans: z.array(SpanRow) })
  .meta({ id: 'Trace' });
export type TraceResponse = z.infer<typeof TraceResponse>;

const SpanReference = SpanRow.pick({ key: true, spanId: true, service: true, name: true });
export type SpanReference = z.infer<typeof SpanReference>;

const TraceSummaryResponse = z.object({
  criticalPath: z
    .array(SpanReference.extend({ ns: z.number() }))
    .describe("Each span's own time on it, the most first"),
  backgroundNs: z.number().describe('How long work that nothing waited for went on after that'),
  cause: SpanReference.extend({ failure: SpanRow.shape.failure })
    .optional()
    .describe('The span that most likely caused the failure'),
});
export type TraceSummaryResponse = z.infer<typeof TraceSummaryResponse>;

const spanContext = { traceId: z.string(), spanId: z.string(), traceState: z.string(), flags: z.number() };

const SpanDetail = AttributesView.extend({
  key: z.number(),
  ...spanContext,
  parentSpanId: z.string(),
  name: z.string(),
  kind: SpanKindName,
  status: StatusName,
  statusMessage: z.string(),
  startTime: Nanos,
  endTime: Nanos,
  events: z.array(AttributesView.extend({ name: z.string(), time: Nanos })),
  droppedEventsCount: z.number(),
  links: z.array(AttributesView.extend(spanContext)),
  droppedLinksCount: z.number(),
  source: SourceView,
}).meta({ id: 'Span' });
export type SpanDetail = z.infer<typeof SpanDetail>;

const duration = z.coerce
  .number<number | string>()
  .nonnegative()
  .optional()
  .describe('Of the whole trace, in nanoseconds');
const traceSearchParams = searchParams.extend({ minDuration: duration, maxDuration: duration });
const traceParams = sessionParams.extend({ traceId: traceIdParam });

export const TRACE_ROUTES = {
  'GET /api/traces': {
    summary: 'List the traces that a search finds, newest first',
    params: traceSearchParams.extend({
      limit: limitParam,
      sort: TraceSort.optional(),
      order: z.enum(['asc', 'desc']).optional(),
      cursor: z
        .string()
        .regex(/^\d{1,20}-[0-9a-f]{32}$/, 'expected the nextCursor of an earlier answer')
        .transform((text) => ({ measure: BigInt(text.slice(0, -33)), traceId: text.slice(-32) }))
        .optional(),
    }),
    response: TracesResponse,
  },
  'GET /api/traces/plot': {
    summary: 'Bin the matching traces by start and duration',
    params: traceSearchParams,
    response: z.object({ dots: z.array(TraceDot) }),
  },
  'GET /api/traces/{traceId}': {
    summary: 'Read every span of a trace, by start time',
    params: traceParams,
    response: TraceResponse,
  },
  'GET /api/traces/{traceId}/summary': {
    summary: "Learn where a trace's time went, and why it failed",
    params: traceParams,
    response: TraceSummaryResponse,
  },
  'GET /api/traces/{traceId}/size': {
    summary: 'Learn cheaply whether a trace is there, or has grown',
    params: traceParams,
    response: z.object({
      traceId: z.string(),
      storedSpans: z.number().describe('0 for an unknown trace. Copies that came through other pipelines count too'),
    }),
  },
  'GET /api/traces/{traceId}/matches': {
    summary: "Find a trace's spans that match a search",
    params: searchParams.extend({ traceId: traceIdParam }),
    response: z.object({ keys: z.array(z.number()).optional().describe('Absent for an empty search') }),
  },
  'GET /api/spans/{key}': {
    summary: 'Read all of one span',
    params: sessionParams.extend({ key: keyParam }),
    response: SpanDetail,
  },
} satisfies Routes;
