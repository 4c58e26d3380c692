import { z } from 'zod';
import { listParams, Nanos } from '../common/contract';
import type { Routes } from '../common/route';

const ErrorOccurrence = z
  .object({
    signal: z.enum(['traces', 'logs']).describe('Whether `key` names a span or a log'),
    key: z.number().describe('Of the record nearest to the throw'),
    logKey: z.number().optional().describe('Of a log that tells of it, if any does'),
    traceId: z.string().describe('Empty when no record of it has one'),
    spanId: z.string(),
    spanName: z.string().optional(),
    service: z.string(),
    time: Nanos,
    message: z.string(),
  })
  .meta({ id: 'ErrorOccurrence', description: 'One throw or failure, however many records tell of it' });
export type ErrorOccurrence = z.infer<typeof ErrorOccurrence>;

const ErrorGroup = z
  .object({
    id: z.string(),
    kind: z.enum(['exception', 'failure']).describe('A failure is a failed span with no exception'),
    type: z
      .string()
      .describe("The exception's. For a failure: its `error.type`, or its HTTP or gRPC status. May be empty"),
    message: z.string().describe("The latest. For a failure: its status message, or else the span's name"),
    count: z.number(),
    frame: z.object({ name: z.string(), location: z.string() }).optional().describe("The app's own top frame"),
    stack: z.string().optional().describe('The latest. A very long one loses its middle'),
    services: z.array(z.string()),
    firstTime: Nanos,
    lastTime: Nanos,
    counts: z.array(z.number()).describe("For each of the timeline's bins"),
    isNew: z.boolean().describe('The previous session has no such error. False when there is no previous session'),
    recent: z.array(ErrorOccurrence).describe('The latest ten, newest first'),
  })
  .meta({ id: 'ErrorGroup' });
export type ErrorGroup = z.infer<typeof ErrorGroup>;

const ErrorsResponse = z.object({
  groups: z.array(ErrorGroup),
  total: z.number().describe('How many groups there are, beyond the limit too'),
  occurrences: z.number().describe('In all of those'),
  timeline: z.object({ startTime: Nanos, stepNs: z.number() }).describe('The bins of `counts`, alike for all groups'),
  previousSession: z.object({ id: z.string(), name: z.string().optional() }).optional(),
  isPartial: z.boolean().describe('Too many records tell of errors, so only the last to arrive are counted'),
});
export type ErrorsResponse = z.infer<typeof ErrorsResponse>;

export const ERROR_ROUTES = {
  'GET /api/errors': {
    summary: 'Group exceptions and failed spans, the commonest first',
    params: listParams,
    response: ErrorsResponse,
  },
} satisfies Routes;
