import { isDuration } from '../../../electron/features/explore/analysis/figures';
import type { GroupSort } from '../../../electron/features/explore/contract';
import { formatCount, formatDuration } from '../../ui/format';

const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });

export const FIGURE_LABELS: Record<GroupSort, string> = {
  count: 'Count',
  calls: 'Per request',
  rate: 'Rate',
  errors: 'Errors',
  p50: 'p50',
  p95: 'p95',
  p99: 'p99',
  total: 'Total time',
  input: 'Tokens in',
  output: 'Tokens out',
  cached: 'Cached',
};

export function formatFigure(name: GroupSort, value: number | null): string {
  if (value === null) return '–';
  if (isDuration(name)) return formatDuration(value);
  if (name === 'rate')
    return value > 0 && value < 0.01 ? '<0.01/s' : `${threeDigits.format(Number(value.toFixed(2)))}/s`;
  if (name === 'calls') return `${threeDigits.format(value)}×`;
  // An axis may have a tick between two whole numbers.
  return Number.isInteger(value) ? formatCount(value) : threeDigits.format(value);
}
