/** Numbers as the Collector's language reads and converts them. */

const DIGITS = String.raw`\d+(?:_\d+)*`;
const DECIMAL = new RegExp(String.raw`^[+-]?(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?$`, 'i');
const HEXADECIMAL = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i;

/** Undefined for text that is no number, or one too large. */
export function parseGoFloat(text: string): number | undefined {
  if (/^nan$/i.test(text)) return NaN;
  if (/^[+-]?inf(inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  const [isHex, sign, whole = '', fraction = '', power] = HEXADECIMAL.exec(text) ?? [];
  const value = isHex
    ? parseInt(sign + whole + fraction, 16) * 2 ** (Number(power) - 4 * fraction.length)
    : DECIMAL.test(text) && Number(text.replaceAll('_', ''));
  return value !== false && Number.isFinite(value) ? value : undefined;
}

/** Rounds toward zero. What no int64 can hold becomes the lowest one, as it does in a Collector on x86. */
export function truncateToInt64(value: number): bigint {
  return Math.abs(value) < 2 ** 63 ? BigInt(Math.trunc(value)) : -(2n ** 63n);
}
