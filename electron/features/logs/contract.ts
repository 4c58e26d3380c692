import { z } from 'zod';
import { SEVERITY_LEVELS } from '../../otlp/severity';
import {
  AttributesView,
  keyParam,
  listParams,
  Nanos,
  PageResponse,
  searchParams,
  sessionParams,
  SourceView,
  ValueView,
} from '../common/contract';
import type { Routes } from '../common/route';

const Level = z.enum([...SEVERITY_LEVELS, 'unset']);

export const LogRow = z
  .object({
    key: z.number().describe('Names the stored record within its session'),
    time: Nanos.describe("The record's time, else its observed time, else when it arrived"),
    level: Level,
    severityText: z.string(),
    service: z.string(),
    body: z.string().describe('As text, cut when it is long. A template is filled in'),
    isBodyCut: z.boolean(),
    eventName: z.string().describe("The record's own, else its attribute `event.name`"),
    exception: z
      .string()
      .optional()
      .describe('The type and message of the exception in its attributes or its traceback, cut when long'),
    traceId: z.string().describe('Empty when the record has none'),
    spanId: z.string(),
    columns: z
      .array(z.string().nullable())
      .optional()
      .describe('For each `column` parameter, the attribute as text, cut when it is long; null where the log lacks it'),
  })
  .meta({ id: 'LogRow' });
export type LogRow = z.infer<typeof LogRow>;

const LogsResponse = PageResponse.extend({ logs: z.array(LogRow) });
export type LogsResponse = z.infer<typeof LogsResponse>;

const LogContextResponse = z.object({ logs: z.array(LogRow), hasMore: z.boolean() });
export type LogContextResponse = z.infer<typeof LogContextResponse>;

const LogTailResponse = z.object({
  sessionId: z.string().describe('Keys count within it, so start again from 0 when it changes'),
  logs: z.array(LogRow),
});
export type LogTailResponse = z.infer<typeof LogTailResponse>;

const LogHistogram = z.object({
  startMs: z.number().describe('Where the first bin starts, since the epoch'),
  stepMs: z.number(),
  levels: z
    .array(z.object({ level: Level, counts: z.array(z.number()) }))
    .describe('Those that occur, the most severe first, with a count for each bin'),
});
export type LogHistogram = z.infer<typeof LogHistogram>;

export const LogPatternRow = z
  .object({
    pattern: z.string().describe('The search `body="…"` with this finds its logs'),
    count: z.number(),
    isEstimate: z.boolean().describe('The count is worked out from a sample'),
    level: Level.describe('The highest among its logs'),
    services: z.array(z.string()),
    lastTime: Nanos,
  })
  .meta({ id: 'LogPattern' });
export type LogPatternRow = z.infer<typeof LogPatternRow>;

const LogPatternsResponse = z.object({
  patterns: z.array(LogPatternRow),
  total: z.number().describe('How many patterns there are, beyond the limit too'),
});
export type LogPatternsResponse = z.infer<typeof LogPatternsResponse>;

const LogDetail = LogRow.omit({ isBodyCut: true, exception: true, columns: true })
  .extend({
    ...AttributesView.shape,
    body: ValueView,
    message: z.string().optional().describe('Where the body is a message template: that, filled in'),
    recordTime: Nanos.describe('As sent: 0 when absent'),
    observedTime: Nanos,
    severityNumber: z.number(),
    flags: z.number(),
    source: SourceView,
  })
  .meta({ id: 'Log' });
export type LogDetail = z.infer<typeof LogDetail>;

const logParams = listParams.extend({
  codes: z.enum(['keep', 'drop']).default('drop').describe('What becomes of terminal codes in bodies'),
});

const rowParams = logParams.extend({
  column: z.array(z.string()).default([]).describe("An attribute to add to each log's `columns`"),
});
export type LogRowParams = z.output<typeof rowParams>;

export const LOG_ROUTES = {
  'GET /api/logs': {
    summary: 'List the logs that a search finds, newest first',
    params: rowParams.extend({
      cursor: z
        .string()
        .regex(/^\d{1,20}-\d{1,19}$/, 'expected the nextCursor of an earlier answer')
        .transform((text) => text.split('-').map(BigInt))
        .transform(([time = 0n, key = 0n]) => ({ time, key }))
        .optional(),
    }),
    response: LogsResponse,
  },
  'GET /api/logs/histogram': {
    summary: 'Count the matching logs by time and level',
    params: searchParams,
    response: LogHistogram,
  },
  'GET /api/logs/patterns': {
    summary: 'Group the matching logs by pattern, the most frequent first',
    params: listParams,
    response: LogPatternsResponse,
  },
  'GET /api/logs/{key}': {
    summary: 'Read all of one log record',
    params: sessionParams.extend({ key: keyParam }),
    response: LogDetail,
  },
  'GET /api/logs/{key}/context': {
    summary: 'List a log with up to `limit` matching logs on each side of it, newest first',
    params: rowParams.extend({ key: keyParam }),
    response: LogContextResponse,
  },
  'GET /api/log-tail': {
    summary: 'List logs in order of arrival, with whole bodies',
    params: logParams.extend({
      after: keyParam.optional().describe('The key of the last log seen. Default: list the last ones to arrive'),
    }),
    response: LogTailResponse,
  },
} satisfies Routes;
