/** The figures of a group, by the names that sorting, charts and pins use. */
import type { PresetName } from '../../../store/settings/schemas/names';
import type { Figures, Group, GroupSort, GroupValues } from '../contract';

type Grouping = { signal: 'traces' | 'logs'; preset?: PresetName };

export const FIELD_OF = {
  count: 'count',
  rate: 'ratePerSecond',
  errors: 'errorCount',
  p50: 'p50Ns',
  p95: 'p95Ns',
  p99: 'p99Ns',
  total: 'totalNs',
  calls: 'callsPerRequest',
  input: 'inputTokens',
  output: 'outputTokens',
  cached: 'cachedTokens',
} as const satisfies Record<GroupSort, keyof Group>;

export const figureOf = (figures: Figures & Partial<Group>, name: GroupSort): number | null =>
  figures[FIELD_OF[name]] ?? null;

export const isDuration = (name: GroupSort): boolean => FIELD_OF[name].endsWith('Ns');

export const countsCalls = (preset: PresetName | undefined): boolean => preset === 'database' || preset === 'outside';

/** Those that the groups have, in the order of a table's columns. */
export function figuresFor({ signal, preset }: Grouping): GroupSort[] {
  if (signal === 'logs') return ['count', 'rate', 'errors'];
  if (preset === 'models') return ['count', 'errors', 'p50', 'p95', 'input', 'cached', 'output'];
  return [
    'count',
    ...(countsCalls(preset) ? (['calls'] as const) : []),
    'rate',
    'errors',
    'p50',
    'p95',
    'p99',
    'total',
  ];
}

export function defaultSort({ preset }: Grouping): GroupSort {
  if (preset === 'models') return 'input';
  return preset ? 'total' : 'count';
}

/** Null where the group's records lack the key. */
export const valueOf = ({ values, missing }: GroupValues, key: string): string | null =>
  missing.includes(key) ? null : (values[key] ?? null);

export const NOT_SET = '(not set)';

/** For plain text, where nothing else tells a missing value from an empty one. */
export const valueLabel = (value: string | null): string => (value === '' ? '""' : (value ?? NOT_SET));
