import { z } from 'zod';
import { SEVERITY_LEVELS } from '../../otlp/severity';
import { FIGURES, PRESETS } from '../../store/settings/schemas/names';
import { pinnedGrouping } from '../../store/settings/schemas/pinned-groupings';
import { limitParam, Nanos, PageResponse, searchParams } from '../common/contract';
import type { Routes } from '../common/route';

const MOST_BY = 8;
const MOST_COLUMNS = 20;

const GroupSort = z.enum([...FIGURES, 'calls']);
export type GroupSort = z.infer<typeof GroupSort>;

const GroupValues = z.object({
  values: z.record(z.string(), z.string()).describe('By key, as text. Empty for a key in `missing`'),
  missing: z.array(z.string()).describe('The keys that its records lack'),
});
export type GroupValues = z.infer<typeof GroupValues>;

const duration = z.number().nullable();

const Figures = z.object({
  count: z.number(),
  ratePerSecond: z.number(),
  errorCount: z.number().describe('Failed spans, or logs of severity error and above'),
  p50Ns: duration.describe('By nearest rank. Null for logs, and where no span has usable times'),
  p95Ns: duration,
  p99Ns: duration,
  totalNs: duration,
  inputTokens: z.number().optional().describe('With the preset `models`, where the calls report them'),
  outputTokens: z.number().optional(),
  cachedTokens: z.number().optional().describe('They are part of the input'),
});
export type Figures = z.infer<typeof Figures>;

const Group = z
  .object({
    id: z.string().describe('Pass it as `group` to list its records'),
    ...GroupValues.shape,
    ...Figures.shape,
    callsPerRequest: z.number().optional().describe('With a preset of calls: spans for each trace that has any'),
  })
  .meta({ id: 'Group' });
export type Group = z.infer<typeof Group>;

const GroupChart = z.object({
  startMs: z.number(),
  stepMs: z.number(),
  series: z
    .array(z.object({ id: z.string(), steps: z.array(Figures.nullable()).describe('Null where it has no record') }))
    .describe('For the first groups, in their order'),
});
export type GroupChart = z.infer<typeof GroupChart>;

const AggregateResponse = z.object({
  keys: z.array(z.string()).describe("The preset's, then those of `by`"),
  groups: z.array(Group),
  totalGroups: z.number(),
  totalCount: z.number().describe('The records of all groups'),
  leftOut: z.object({ groups: z.number(), count: z.number() }).describe('What `limit` left out'),
  unknownKeys: z.array(z.string()).describe('The keys that no matching record has'),
  seconds: z.number().describe('The time that rates are taken over'),
  chart: GroupChart.optional(),
});
export type AggregateResponse = z.infer<typeof AggregateResponse>;

const RecordRow = z
  .object({
    key: z.number(),
    time: Nanos,
    service: z.string(),
    name: z.string().describe("A span's name, or the start of a log's line"),
    traceId: z.string(),
    spanId: z.string(),
    isError: z.boolean(),
    durationNs: duration.describe('Null for a log, and for a span without usable times'),
    level: z.enum(['unset', ...SEVERITY_LEVELS]).optional(),
    columns: z.array(z.string().nullable()).describe('One for each `column`. Null where the record lacks it'),
  })
  .meta({ id: 'RecordRow' });
export type RecordRow = z.infer<typeof RecordRow>;

const RecordsResponse = PageResponse.extend({
  records: z.array(RecordRow),
  group: GroupValues.optional().describe('What the records share, when `group` is given and has any'),
});
export type RecordsResponse = z.infer<typeof RecordsResponse>;

const PinnedGrouping = z.object(pinnedGrouping.shape).meta({ id: 'PinnedGrouping' });
export type PinnedGrouping = z.infer<typeof PinnedGrouping>;
const Pins = z.object({ pins: z.array(PinnedGrouping) });

const keyList = (most: number): z.ZodDefault<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).max(most, `at most ${most} keys`).default([]);

const order = z.enum(['asc', 'desc']).default('desc');

const groupingParams = searchParams.extend({
  signal: z.enum(['traces', 'logs']).default('traces'),
  preset: z.enum(PRESETS).optional().describe('Takes the spans of one kind, and gives the first keys'),
  by: keyList(MOST_BY).describe('A built-in field, or an attribute of the record or else of its resource'),
});
export type GroupingParams = z.output<typeof groupingParams>;

const groupParams = groupingParams.extend({
  sort: GroupSort.optional().describe('Default: `input` for models, `total` with another preset, else `count`'),
  order,
});
export type GroupParams = z.output<typeof groupParams>;

const recordParams = groupingParams.extend({
  group: z
    .string()
    .regex(/^[0-9a-f]{16}$/, "expected a group's id")
    .optional()
    .describe('The `id` of a group, from an answer for the same `by` and `preset`'),
  column: keyList(MOST_COLUMNS).describe('A key, as for `by`'),
  sort: z.enum(['time', 'duration']).default('time'),
  order,
});
export type RecordParams = z.output<typeof recordParams>;

const csvLimit = limitParam.in.unwrap().optional().describe('Default: all');

export const EXPLORE_ROUTES = {
  'GET /api/aggregate': {
    summary: 'Group the spans or logs that match a search',
    params: groupParams.extend({
      limit: limitParam.in.unwrap().default(1000).describe('At most this many groups'),
      series: z.coerce.number<number>().int().min(0).max(20).default(0).describe('Chart this many groups over time'),
    }),
    response: AggregateResponse,
  },
  'GET /api/aggregate/csv': {
    summary: 'Download the groups as CSV',
    params: groupParams.extend({ limit: csvLimit }),
    streams: ['text/csv'],
  },
  'GET /api/records': {
    summary: 'List the spans or logs that match a search, or those of one group, with any keys as columns',
    params: recordParams.extend({
      limit: limitParam,
      cursor: z
        .string()
        .regex(/^-?\d{1,20}_\d{1,18}$/, 'expected the nextCursor of an earlier answer')
        .optional(),
    }),
    response: RecordsResponse,
  },
  'GET /api/records/csv': {
    summary: 'Download those records as CSV',
    params: recordParams.extend({ limit: csvLimit }),
    streams: ['text/csv'],
  },
  'GET /api/aggregate/pins': {
    summary: 'Read the groupings that are pinned to the dashboard',
    response: Pins,
  },
  'PUT /api/aggregate/pins': {
    summary: 'Replace the pinned groupings',
    body: z.object({ pins: z.array(pinnedGrouping).max(100, 'a dashboard holds at most 100 groupings') }),
    response: Pins,
  },
} satisfies Routes;
