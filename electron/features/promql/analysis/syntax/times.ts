/** Times and durations as Prometheus writes them. Results are in milliseconds. */

const DURATION = /^(?:(\d+)y)?(?:(\d+)w)?(?:(\d+)d)?(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?(?:(\d+)ms)?$/;
const UNIT_MS = [365 * 86_400_000, 7 * 86_400_000, 86_400_000, 3_600_000, 60_000, 1000, 1];
const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const RFC_3339 = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/;
/** Clients write "no limit" as a time that is millions of years away. */
const FAR_AWAY = /^(-?)\d{5,}-\d\d-\d\dT/;
const FARTHEST = 8.64e15;

const finite = (value: number): number | undefined => (Number.isFinite(value) ? value : undefined);

/** `1h30m`, or a number of seconds. */
export function parsePromDuration(text: string): number | undefined {
  if (DECIMAL.test(text)) return finite(Math.round(Number(text) * 1000));
  const parts = text === '' ? null : DURATION.exec(text);
  return parts
    ? finite(UNIT_MS.reduce((sum, unit, index) => sum + unit * Number(parts[index + 1] ?? 0), 0))
    : undefined;
}

/** RFC 3339, or seconds since the epoch. */
export function parsePromTime(text: string): number | undefined {
  if (DECIMAL.test(text)) return Math.max(-FARTHEST, Math.min(FARTHEST, Math.round(Number(text) * 1000)));
  const farAway = FAR_AWAY.exec(text);
  if (farAway) return farAway[1] ? -FARTHEST : FARTHEST;
  return RFC_3339.test(text) ? finite(Date.parse(text)) : undefined;
}
