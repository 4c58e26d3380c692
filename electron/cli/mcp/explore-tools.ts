import { z } from 'zod';
import { figureOf, figuresFor, isDuration, valueLabel, valueOf } from '../../features/explore/analysis/figures';
import { unknownKeysRemark } from '../../features/explore/analysis/remarks';
import type { Group, GroupSort } from '../../features/explore/contract';
import { FIGURES, PRESETS } from '../../store/settings/schemas/names';
import { clip, durationText, lines, listing, numberText, row, timeText } from './answer';
import { defineTool, searchInput, searchParams } from './tool';

const LABELS: Partial<Record<GroupSort, string>> = {
  rate: 'per second',
  calls: 'calls per request',
  input: 'tokens in',
  output: 'tokens out',
  cached: 'tokens cached',
};

function figureText(group: Group, name: GroupSort): string | undefined {
  const value = figureOf(group, name);
  return value === null
    ? undefined
    : `${LABELS[name] ?? name} ${(isDuration(name) ? durationText : numberText)(value)}`;
}

const pair = (key: string, value: string | null): string => `${clip(key)}=${clip(valueLabel(value), 300)}`;

export const aggregate = defineTool({
  name: 'aggregate',
  description:
    'Groups the spans or logs that meet the query, with count, rate, errors, p50, p95, p99 and total time. Answers questions such as which customer, endpoint or statement is slow.',
  input: searchInput.extend({
    signal: z.enum(['traces', 'logs']).default('traces'),
    by: z.array(z.string()).default([]).describe('Attributes or fields, as in a query. Default: one group.'),
    preset: z
      .enum(PRESETS)
      .optional()
      .describe(
        'Server spans by route, database calls by normalised statement, outgoing HTTP and RPC calls, or tokens by model.',
      ),
    sort: z
      .enum([...FIGURES, 'calls'])
      .optional()
      .describe('The highest comes first.'),
  }),
  async answer(api, args) {
    const { signal, by, preset, sort } = args;
    const answer = await api.call('GET /api/aggregate', {
      params: { ...searchParams(args), signal, by, preset, sort },
    });
    const rows = answer.groups.map((group) =>
      row(
        ...answer.keys.map((key) => pair(key, valueOf(group, key))),
        ...figuresFor(args).map((name) => figureText(group, name)),
      ),
    );
    const unknown = unknownKeysRemark(answer, signal);
    return lines(listing({ noun: 'groups', rows, total: answer.totalGroups }), unknown && clip(unknown, 500));
  },
});

export const searchSpans = defineTool({
  name: 'search_spans',
  kind: 'spans',
  description: 'Lists the spans that meet the query, with any attributes beside them. get_record gives one in full.',
  input: searchInput.extend({
    columns: z.array(z.string()).default([]).describe('Attributes or fields to show.'),
    sort: z.enum(['time', 'duration']).default('time').describe('The highest comes first.'),
  }),
  async answer(api, args) {
    const { columns, sort } = args;
    const { records, total } = await api.call('GET /api/records', {
      params: { ...searchParams(args), column: columns, sort },
    });
    const rows = records.map((span) =>
      row(
        `key=${span.key}`,
        `trace ${span.traceId}`,
        timeText(span.time),
        `${clip(span.service)}: ${clip(span.name)}`,
        span.durationNs !== null && durationText(span.durationNs),
        span.isError && 'failed',
        ...columns.map((key, index) => pair(key, span.columns[index] ?? null)),
      ),
    );
    return listing({ noun: 'spans', rows, total });
  },
});
