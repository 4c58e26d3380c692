/** Numbers, times and lengths as the Collector's exporters write and measure them. */
import { getAttribute } from '../../otlp/attributes';
import { collectorText } from '../../otlp/collector-text';
import type { Attribute } from '../../otlp/model';

const SECOND = 1_000_000_000n;

/** Undefined if there is no such attribute. */
export function attributeText(attributes: Attribute[], key: string): string | undefined {
  const value = getAttribute(attributes, key);
  return value === undefined ? undefined : collectorText(value);
}

/** The fewest digits, and never an exponent. */
export function decimalText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : `${value < 0 ? '-' : '+'}Inf`;
  const [, sign = '', first = '', rest = '', power] = /^(-?)(\d)\.?(\d*)e(.+)$/.exec(String(value)) ?? [];
  if (power === undefined) return String(value);
  const exponent = Number(power);
  return sign + (exponent < 0 ? `0.${'0'.repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, '0'));
}

/** In UTC, with all nine digits. */
export function nanosecondTime(nanos: bigint): string {
  const seconds = new Date(Number(nanos / SECOND) * 1000).toISOString().slice(0, 19);
  return `${seconds}.${String(nanos % SECOND).padStart(9, '0')}Z`;
}

/** In UTC, with no zeros at the end of the fraction. */
export const rfc3339Time = (nanos: bigint): string => nanosecondTime(nanos).replace(/\.?0*Z$/, 'Z');

/** The start of a text that fits in so many bytes of UTF-8, with no character cut in two. */
export function cutToBytes(text: string, limit: number): string {
  if (text.length * 3 <= limit) return text;
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(limit)).read);
}
