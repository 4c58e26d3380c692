const NANOS_PER_UNIT: Record<string, number> = { ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9, m: 6e10, h: 36e11 };
const PART = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|μs|ms|s|m|h)/g;

/** Go's duration syntax (`200ms`, `1m30s`), in units of `resultNanos`. */
function parse(text: string, resultNanos: number): number | undefined {
  if (text === '0') return 0;
  let total = 0;
  const rest = text.replace(/^\+(?=.)/, '').replace(PART, (_, amount: string, unit: string) => {
    total += Number(amount) * ((NANOS_PER_UNIT[unit] ?? 0) / resultNanos);
    return '';
  });
  return rest === '' && text !== '' ? total : undefined;
}

/** In milliseconds, and as strict as the Collector. */
export const parseDuration = (text: string): number | undefined => parse(text, 1e6);

/** For a search, where units may be in capitals. */
export const parseNanoseconds = (text: string): number | undefined => parse(text.toLowerCase(), 1);

/** For a form or a flag, where a bare number is seconds and a space may come before the unit. */
export function parseSeconds(text: string): number | undefined {
  const compact = text.trim().replace(/(?<=\d) (?=[a-z])/g, '');
  return parse(/^\d+(\.\d+)?$/.test(compact) ? `${compact}s` : compact, 1e9);
}
