/** Go's way to write a duration, exact to the nanosecond. */
import { fail } from '../../error';
import { Duration, SECOND } from '../../values';

const UNITS: Record<string, bigint> = {
  ns: 1n,
  us: 1000n,
  µs: 1000n,
  μs: 1000n,
  ms: 1_000_000n,
  s: SECOND,
  m: 60n * SECOND,
  h: 3600n * SECOND,
};

export function parseDuration(written: string): Duration {
  const parts = written.replace(/^[-+]/, '');
  const part = /(?=\.?\d)(\d{0,30})(?:\.(\d{0,30}))?(ns|[uµμm]s|[smh])/y;
  let size = 0n;
  while (parts !== '0' && (part.lastIndex < parts.length || parts === '')) {
    const [, whole = '', fraction = '', unit = ''] =
      part.exec(parts) ?? fail('expected a duration such as 200ms or 1m30s');
    size += (BigInt(whole + fraction) * (UNITS[unit] ?? 0n)) / 10n ** BigInt(fraction.length);
  }
  const nanos = written.startsWith('-') ? -size : size;
  return BigInt.asIntN(64, nanos) === nanos ? new Duration(nanos) : fail('the duration is longer than 292 years');
}

/** Such as `1h0m2.5s` or `20ms`. */
export function durationText({ nanos }: Duration): string {
  if (nanos < 0n) return `-${durationText(new Duration(-nanos))}`;
  if (nanos > 0n && nanos < SECOND) {
    const unit = nanos < 1000n ? 'ns' : nanos < 1_000_000n ? 'µs' : 'ms';
    return `${Number(nanos) / Number(UNITS[unit])}${unit}`;
  }
  const minutes = nanos / (60n * SECOND);
  const larger = (minutes >= 60n ? `${minutes / 60n}h` : '') + (minutes > 0n ? `${minutes % 60n}m` : '');
  return `${larger}${(Number(nanos % (60n * SECOND)) / 1e9).toFixed(9).replace(/\.?0*$/, '')}s`;
}
