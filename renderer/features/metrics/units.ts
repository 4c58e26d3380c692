/** Writes values in their metric's unit: UCUM, as the conventions ask, or the plain words that older SDKs send. */
import { countsObservations } from '../../../electron/features/metrics/analysis/measures';
import { type Measure, type MetricKind } from '../../../electron/store/settings/schemas/names';
import { formatBytes, formatDuration } from '../../ui/format';

const sizes = (...entries: [number, string][]): Map<string, number> =>
  new Map(entries.flatMap(([size, names]) => names.split(' ').map((name) => [name, size] as const)));

const NANOSECONDS = sizes(
  [1, 'ns nanoseconds'],
  [1e3, 'us µs microseconds'],
  [1e6, 'ms milliseconds'],
  [1e9, 's seconds'],
  [60e9, 'min minutes'],
  [3600e9, 'h hours'],
  [86_400e9, 'd days'],
);
const BYTES = sizes(
  [1, 'By bytes'],
  [1e3, 'kBy KBy'],
  [1e6, 'MBy'],
  [1e9, 'GBy'],
  [2 ** 10, 'KiBy'],
  [2 ** 20, 'MiBy'],
  [2 ** 30, 'GiBy'],
);

const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });

export function formatNumber(value: number): string {
  const size = Math.abs(value);
  return size !== 0 && (size < 1e-4 || size >= 1e15) ? value.toExponential(1) : compact.format(value);
}

/** Keeps to seconds longer than a duration does, since ticks lie on round numbers: 200 s, not 3m 20s. */
function formatSpan(nanos: number): string {
  if (nanos === 0) return '0';
  return nanos >= 1e9 && nanos < 999.5e9 ? `${formatNumber(nanos / 1e9)} s` : formatDuration(nanos);
}

interface Unit {
  format: (value: number) => string;
  /** What the numbers count, where `format` does not say it. */
  noun: string;
}

export function unitOf({ name, unit }: { name: string; unit: string }): Unit {
  const [nanoseconds, bytes] = [NANOSECONDS.get(unit), BYTES.get(unit)];
  if (nanoseconds) return { format: (value) => formatSpan(value * nanoseconds), noun: '' };
  if (bytes) return { format: (value) => formatBytes(value * bytes), noun: '' };
  if (unit === '%') return { format: (value) => `${formatNumber(value)}%`, noun: '' };
  // By convention, a utilization is a fraction of 1.
  if (unit === '1' && name.endsWith('utilization'))
    return { format: (value) => `${formatNumber(value * 100)}%`, noun: '' };
  const noun = unit === '1' ? '' : unit.replace(/[{}]/g, '');
  const isSymbol = noun === unit && noun !== '' && noun.length <= 4;
  return isSymbol ? { format: (value) => `${formatNumber(value)} ${noun}`, noun: '' } : { format: formatNumber, noun };
}

export function measuredUnit(metric: { name: string; unit: string; kind: MetricKind }, measure: Measure): Unit {
  const unit = countsObservations(metric.kind, measure)
    ? { format: formatNumber, noun: 'observations' }
    : unitOf(metric);
  return measure === 'rate' ? { ...unit, format: (value) => `${unit.format(value)}/s` } : unit;
}
