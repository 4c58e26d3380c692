import type { SPAN_KINDS, STATUS_CODES } from '../../otlp/model';
import type { TimeProblem } from '../../otlp/time-problems';
import type { AttributesView, Nanos, PageAnswer, SourceView } from '../common/contract';

export type SpanKindName = (typeof SPAN_KINDS)[number];
export type StatusName = (typeof STATUS_CODES)[number];

export interface TraceSummary {
  traceId: string;
  /** Of the root span, or of the earliest span while there is no root. */
  rootName: string;
  rootService: string;
  hasRoot: boolean;
  services: string[];
  spanCount: number;
  errorCount: number;
  startTime: Nanos;
  durationNs: number;
}

export const TRACE_SORTS = ['start', 'duration', 'spans', 'errors'] as const;
export type TraceSort = (typeof TRACE_SORTS)[number];

/** `GET /api/traces`: newest first, unless `sort` and `order` say otherwise. */
export interface TracesAnswer extends PageAnswer {
  traces: TraceSummary[];
}

/** Traces that started at about one time and took about as long. The slowest of them stands for all. */
export interface TraceDot {
  traceId: string;
  /** Since the epoch. */
  startMs: number;
  durationNs: number;
  /** Traces with errors never share a dot with those without. */
  hasErrors: boolean;
  count: number;
}

/** `GET /api/traces/plot`: every trace of the list is in one dot. By start time. */
export interface TracePlotAnswer {
  dots: TraceDot[];
}

/** `GET /api/traces/{traceId}/size`: a cheap way to learn whether a trace is there, or has grown. */
export interface TraceSizeAnswer {
  traceId: string;
  /** Copies that came through other pipelines count too. */
  storedSpans: number;
}

/** `GET /api/traces/{traceId}/matches?q=`: the spans of the trace that a search finds. */
export interface SpanMatchesAnswer {
  /** Absent for an empty search. */
  keys?: number[];
}

/** What the tree and the waterfall need of a span. */
export interface SpanRow {
  /** Names the stored span within its session, also where two spans share an id. */
  key: number;
  spanId: string;
  /** Empty for a root. */
  parentSpanId: string;
  name: string;
  service: string;
  kind: SpanKindName;
  status: StatusName;
  /** From the trace's start. */
  offsetNs: number;
  durationNs: number;
  /** Present when the span's own times were unusable, and the two above stand in for them. */
  timeProblem?: TimeProblem;
  /** Of a failed span: the start of its status message, or else of its last exception. */
  failure?: string;
  /** The first hundred. Their offsets are from the trace's start. */
  events?: { name: string; offsetNs: number }[];
  linkCount?: number;
}

/** `GET /api/traces/{traceId}`: every span, by start time. */
export interface TraceAnswer {
  traceId: string;
  startTime: Nanos;
  durationNs: number;
  spans: SpanRow[];
}

export type SpanReference = Pick<SpanRow, 'key' | 'spanId' | 'service' | 'name'>;

/** `GET /api/traces/{traceId}/summary`: where the time went, and why it failed. */
export interface TraceSummaryAnswer {
  /** Each span's own time on the critical path, the most first. */
  criticalPath: (SpanReference & { ns: number })[];
  /** How long work that nothing waited for went on after that. */
  backgroundNs: number;
  /** The span that most likely caused the failure. */
  cause?: SpanReference & Pick<SpanRow, 'failure'>;
}

/** `GET /api/spans/{key}`. A span's logs are found by the search `trace_id=… span_id=…`. */
export interface SpanDetail extends AttributesView {
  key: number;
  traceId: string;
  spanId: string;
  parentSpanId: string;
  traceState: string;
  flags: number;
  name: string;
  kind: SpanKindName;
  status: StatusName;
  statusMessage: string;
  startTime: Nanos;
  endTime: Nanos;
  events: (AttributesView & { name: string; time: Nanos })[];
  droppedEventsCount: number;
  links: (AttributesView & { traceId: string; spanId: string; traceState: string; flags: number })[];
  droppedLinksCount: number;
  source: SourceView;
}
