import { z } from 'zod';
import { limitParam, searchParams, sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';
import { LogPatternRow } from '../logs/contract';
import { SpanKindName, SpanRow } from '../traces/contract';
import { SPAN_CHANGES } from './analysis/align-traces';
import { CHANGES } from './analysis/operations';

export type { SpanChange } from './analysis/align-traces';
export type { Change, OperationFigures } from './analysis/operations';

export type Side = 'before' | 'after';

const ComparedSpan = SpanRow.pick({
  spanId: true,
  service: true,
  name: true,
  status: true,
  offsetNs: true,
  durationNs: true,
}).meta({ id: 'ComparedSpan', description: 'Long names are cut' });
export type ComparedSpan = z.infer<typeof ComparedSpan>;

const ComparedSpanRow = z.object({
  before: ComparedSpan.optional(),
  after: ComparedSpan.optional(),
  depth: z.number(),
  change: z.enum(SPAN_CHANGES).optional(),
});
export type ComparedSpanRow = z.infer<typeof ComparedSpanRow>;

const ComparedTrace = z
  .object({
    sessionId: z.string(),
    traceId: z.string(),
    durationNs: z.number(),
    spanCount: z.number(),
    errorCount: z.number(),
  })
  .meta({ id: 'ComparedTrace' });
export type ComparedTrace = z.infer<typeof ComparedTrace>;

const TraceComparison = z.object({
  before: ComparedTrace,
  after: ComparedTrace,
  counts: z.record(z.enum(SPAN_CHANGES), z.number()),
  rows: z.array(ComparedSpanRow).describe('The tree that the two make together, from top to bottom'),
  total: z.number().describe('How many rows there are, beyond the limit too'),
});
export type TraceComparison = z.infer<typeof TraceComparison>;

const figures = z
  .object({
    count: z.number(),
    errors: z.number(),
    traces: z.number().describe('How many traces have it: the sample size'),
    p50Ns: z.number(),
    p95Ns: z.number(),
    typicalTraceId: z.string().describe('A trace in which it took about its p50'),
  })
  .meta({ id: 'OperationFigures' });

const OperationComparison = z.object({
  before: figures.optional(),
  after: figures.optional(),
  service: z.string(),
  name: z.string().describe('Cut when it is long'),
  kind: SpanKindName,
  search: z.string().describe('Finds its traces'),
  changes: z.array(z.enum(CHANGES)).describe('The differences that are both sure and large enough'),
  hasTooFew: z.boolean().describe('It is in too few traces to be tested'),
});
export type OperationComparison = z.infer<typeof OperationComparison>;

const ComparedSession = z
  .object({ sessionId: z.string(), traces: z.number(), logs: z.number() })
  .meta({ id: 'ComparedSession' });
export type ComparedSession = z.infer<typeof ComparedSession>;

const SessionComparison = z.object({
  before: ComparedSession,
  after: ComparedSession,
  counts: z.object({ changed: z.number(), unchanged: z.number(), tooFew: z.number() }),
  operations: z.array(OperationComparison).describe('The changed first, the worse before the better'),
  total: z.number(),
  newLogPatterns: z.array(LogPatternRow),
  totalNewLogPatterns: z.number(),
  caveats: z.array(z.string()).describe('What was left out of the comparison, in sentences'),
});
export type SessionComparison = z.infer<typeof SessionComparison>;

const listingParams = z.object({
  limit: limitParam,
  only: z.literal('changes').optional().describe('Leaves out what stayed the same'),
});
export type ListingParams = z.input<typeof listingParams>;

const sideSession = z.string().optional().describe('Default: `session`');

export const COMPARE_ROUTES = {
  'GET /api/compare/traces': {
    summary: 'Compare two traces span by span',
    params: sessionParams.extend({
      before: traceIdParam,
      after: traceIdParam,
      beforeSession: sideSession,
      afterSession: sideSession,
      ...listingParams.shape,
    }),
    response: TraceComparison,
  },
  'GET /api/compare/sessions': {
    summary: 'Compare two sessions by operation. `limit` applies to each list',
    params: searchParams.omit({ session: true }).extend({
      before: z.string('expected a session id').describe("A session's id"),
      after: sessionParams.shape.session,
      ...listingParams.shape,
    }),
    response: SessionComparison,
  },
} satisfies Routes;
