import type { SeverityLevel } from '../../otlp/severity';
import type { AttributesView, Nanos, PageResponse, SourceView, ValueView } from '../common/contract';

export interface LogRow {
  /** Names the stored record within its session. */
  key: number;
  /** The record's time, else its observed time, else when it arrived. */
  time: Nanos;
  level: SeverityLevel;
  severityText: string;
  service: string;
  /** The body as text, cut when it is long. A template is filled in; terminal codes stay only with `codes=keep`. */
  body: string;
  isBodyCut: boolean;
  /** The record's own, else its attribute `event.name`. */
  eventName: string;
  /** The type and message of the exception in its attributes or its traceback, cut when long. */
  exception?: string;
  /** Empty when the record has none. */
  traceId: string;
  spanId: string;
  /** For each `column` parameter, the attribute as text, cut when it is long; null where the log lacks it. */
  columns?: (string | null)[];
}

/** `GET /api/logs`, newest first. */
export interface LogsResponse extends PageResponse {
  logs: LogRow[];
}

/** `GET /api/logs/{key}/context`: that log, with up to `limit` matching logs on each side of it. Newest first. */
export interface LogContextResponse {
  logs: LogRow[];
  hasMore: boolean;
}

/** `GET /api/logs/histogram`. */
export interface LogHistogram {
  /** Where the first bin starts, in milliseconds since the epoch. */
  startMs: number;
  stepMs: number;
  /** The levels that occur, the most severe first, with a count for each bin. */
  levels: { level: SeverityLevel; counts: number[] }[];
}

export interface LogPatternRow {
  /** The search `body="…"` with this finds its logs. */
  pattern: string;
  count: number;
  /** The count is worked out from a sample. */
  isEstimate: boolean;
  /** The highest among its logs. */
  level: SeverityLevel;
  services: string[];
  lastTime: Nanos;
}

/** `GET /api/logs/patterns`, the most frequent first. */
export interface LogPatternsResponse {
  patterns: LogPatternRow[];
  /** How many patterns there are, beyond the limit too. */
  total: number;
}

/** `GET /api/logs/{key}`. */
export interface LogDetail extends AttributesView, Omit<LogRow, 'body' | 'isBodyCut' | 'exception' | 'columns'> {
  /** As sent. */
  body: ValueView;
  /** Where the body is a message template: that, filled in. */
  message?: string;
  /** As sent: '0' when absent. */
  recordTime: Nanos;
  observedTime: Nanos;
  severityNumber: number;
  flags: number;
  source: SourceView;
}
