/** Nanoseconds since the epoch, in decimal. */
type Nanos = string;

const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const threeDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 3 });
const day = new Intl.DateTimeFormat('en-US', { month: 'short', day: 'numeric' });

export const formatCount = (count: number): string => whole.format(count);

export const plural = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;

/** A share of 1. Nothing above zero is rounded down to it. */
export function formatPercent(share: number): string {
  if (share > 0 && share < 0.001) return '<0.1%';
  return `${Number((share * 100).toFixed(share < 0.1 || share > 0.99 ? 1 : 0))}%`;
}

/** Three significant digits, in the first unit that keeps the number under 1,000. */
function scaled(amount: number, units: string[]): string {
  let step = 0;
  while (step < units.length - 1 && Math.abs(amount) / 1000 ** step >= 999.5) step++;
  return `${threeDigits.format(amount / 1000 ** step)} ${units[step]}`;
}

export const formatBytes = (bytes: number): string => scaled(bytes, ['B', 'kB', 'MB', 'GB', 'TB']);

export function formatDuration(nanos: number): string {
  if (nanos < 0) return `−${formatDuration(-nanos)}`;
  if (nanos < 59.95e9) return scaled(nanos, ['ns', 'µs', 'ms', 's']);
  const seconds = Math.round(nanos / 1e9);
  if (seconds < 3600) return `${Math.floor(seconds / 60)}m ${seconds % 60}s`;
  const minutes = Math.round(seconds / 60);
  if (minutes < 1440) return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
  const hours = Math.round(minutes / 60);
  return `${formatCount(Math.floor(hours / 24))}d ${hours % 24}h`;
}

export const nanosBetween = (start: Nanos, end: Nanos): number => Number(BigInt(end) - BigInt(start));

const toDate = (time: Nanos): Date => new Date(Number(BigInt(time) / 1_000_000n));
const pad = (number: number, width = 2): string => String(number).padStart(width, '0');
const clock = (date: Date): string => `${pad(date.getHours())}:${pad(date.getMinutes())}:${pad(date.getSeconds())}`;
const isoDay = (date: Date): string => `${date.getFullYear()}-${pad(date.getMonth() + 1)}-${pad(date.getDate())}`;

/** Local time for a list: to the millisecond today, and with the day in its place otherwise. */
export function formatTime(time: Nanos, now = new Date()): string {
  const date = toDate(time);
  return isoDay(date) === isoDay(now) ? formatLogTime(time, now) : `${day.format(date)} ${clock(date)}`;
}

/** Logs lie milliseconds apart, so theirs show on any day. */
export function formatLogTime(time: Nanos, now = new Date()): string {
  const date = toDate(time);
  const exact = `${clock(date)}.${pad(date.getMilliseconds(), 3)}`;
  return isoDay(date) === isoDay(now) ? exact : `${day.format(date)} ${exact}`;
}

export const formatMinute = (ms: number): string => `${day.format(ms)}, ${clock(new Date(ms)).slice(0, 5)}`;

/** Local date and time, to the nanosecond. */
export function formatExactTime(time: Nanos): string {
  const date = toDate(time);
  return `${isoDay(date)} ${clock(date)}.${time.padStart(9, '0').slice(-9)}`;
}

/** A 64-bit id from Jaeger or Zipkin is padded with zeros, which tell no trace from another. */
export const shortTraceId = (traceId: string): string => traceId.replace(/^0{16}/, '').slice(0, 8);
