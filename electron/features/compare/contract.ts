import type { LogPatternRow } from '../logs/contract';
import type { SpanKindName, SpanRow } from '../traces/contract';
import type { SpanChange } from './analysis/align-traces';
import type { Change, OperationFigures } from './analysis/operations';

export type { Change, OperationFigures, SpanChange };

export type Side = 'before' | 'after';

/** Long names are cut. */
export type ComparedSpan = Pick<SpanRow, 'spanId' | 'service' | 'name' | 'status' | 'offsetNs' | 'durationNs'>;

export interface ComparedSpanRow extends Partial<Record<Side, ComparedSpan>> {
  depth: number;
  change?: SpanChange;
}

export interface ComparedTrace {
  sessionId: string;
  traceId: string;
  durationNs: number;
  spanCount: number;
  errorCount: number;
}

/** `GET /api/compare/traces`: the tree that the two make together, from top to bottom. */
export interface TraceComparison extends Record<Side, ComparedTrace> {
  counts: Record<SpanChange, number>;
  rows: ComparedSpanRow[];
  /** How many rows there are, beyond the limit too. */
  total: number;
}

export interface OperationComparison extends Partial<Record<Side, OperationFigures>> {
  service: string;
  /** Cut when it is long. */
  name: string;
  kind: SpanKindName;
  /** Finds its traces. */
  search: string;
  /** The differences that are both sure and large enough. */
  changes: Change[];
  /** It is in too few traces to be tested. */
  hasTooFew: boolean;
}

export interface ComparedSession {
  sessionId: string;
  traces: number;
  logs: number;
}

/** `GET /api/compare/sessions`. `limit` applies to each list. */
export interface SessionComparison extends Record<Side, ComparedSession> {
  counts: { changed: number; unchanged: number; tooFew: number };
  /** The changed first, the worse before the better. */
  operations: OperationComparison[];
  total: number;
  newLogPatterns: LogPatternRow[];
  totalNewLogPatterns: number;
  /** What was left out of the comparison, in sentences. */
  caveats: string[];
}
