/** Doubles as Go writes them. */

/** JavaScript rounds an exact half away from zero, and Go to the even digit. */
function fixed(value: number, digits: number): string {
  if (Math.abs(value) >= 1e21) return `${BigInt(value)}${digits > 0 ? '.' : ''}${'0'.repeat(digits)}`;
  const exact = value.toFixed(100);
  const end = exact.indexOf('.') + 1 + digits;
  const cut = exact.slice(0, end).replace(/\.$/, '');
  return /^50*$/.test(exact.slice(end)) && /[02468]$/.test(cut) ? cut : value.toFixed(digits);
}

const exponential = (value: number, digits?: number): string =>
  value.toExponential(digits).replace(/e([-+])(\d)$/, 'e$10$2');

/** The fewest digits, with an exponent for what is very large or small. */
function shortest(value: number, precision: number | undefined): string {
  const digits = precision === undefined ? undefined : Math.max(precision, 1);
  const rounded = digits === undefined ? value : Number(value.toPrecision(digits));
  const power = Number(rounded.toExponential().split('e')[1]);
  return power < -4 || power >= Math.min(digits ?? 6, 21) ? exponential(rounded) : String(rounded);
}

/** Undefined for a verb that takes no double. */
export function formatDouble(value: number, verb: string, precision: number | undefined): string | undefined {
  if (!'vfFeEgG'.includes(verb)) return undefined;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : `${value < 0 ? '-' : '+'}Inf`;
  if (verb === 'f' || verb === 'F') return fixed(value, precision ?? 6);
  const written = verb === 'e' || verb === 'E' ? exponential(value, precision ?? 6) : shortest(value, precision);
  return verb === 'E' || verb === 'G' ? written.toUpperCase() : written;
}
