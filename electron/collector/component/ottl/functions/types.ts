/** Converters that test a value's type or change it. */
import { fromHex, toHex } from '../../../../otlp/bytes';
import { isZeroId, SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../../../otlp/ids';
import { fail } from '../error';
import { isNumeric } from '../operators';
import { Duration, isMap, mismatch, Time, type OttlValue } from '../values';
import { anything, count, define, list, onlyIn, parameter, text, textLike } from './define';
import type { Functions, OttlFunction } from './define';

const PREFIX_BASES: Record<string, number> = { '0x': 16, '0o': 8, '0b': 2 };

/** As Go's strconv.ParseInt: with base 0 a prefix gives the base, and underscores may part the digits. */
function parseInteger(input: string, base: number): bigint {
  let digits = input.replace(/^[-+]/, '').toLowerCase();
  if (base === 0) {
    const prefixed = PREFIX_BASES[digits.slice(0, 2)];
    base = prefixed ?? (digits.startsWith('0') ? 8 : 10);
    digits = digits.slice(prefixed ? 2 : 0).replaceAll('_', '');
  }
  if (base < 2 || base > 36) fail('the base is 0, or from 2 to 36');
  const isNegative = input.startsWith('-');
  let value = 0n;
  for (const character of digits || '?') {
    const digit = parseInt(character, base);
    if (Number.isNaN(digit)) fail(`the string is not an integer in base ${base}`);
    value = value * BigInt(base) + BigInt(isNegative ? -digit : digit);
    if (BigInt.asIntN(64, value) !== value) fail('the number does not fit in a 64-bit integer');
  }
  return value;
}

export function toInt(value: OttlValue): bigint | null {
  if (value === null || typeof value === 'bigint') return value;
  if (typeof value === 'string') return parseInteger(value, 10);
  if (typeof value === 'object') return mismatch('a string, a number or a bool', value);
  return Math.abs(Number(value)) < 2 ** 63 ? BigInt(Math.trunc(Number(value))) : fail('the number does not fit an int');
}

export function toDouble(value: OttlValue): number | null {
  if (typeof value === 'object') return value && mismatch('a string, a number or a bool', value);
  if (typeof value !== 'string' || /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(value)) return Number(value);
  if (/^[-+]?inf(inity)?$/i.test(value)) return value.startsWith('-') ? -Infinity : Infinity;
  return /^nan$/i.test(value) ? NaN : fail('the string is not a number');
}

export function toBool(value: OttlValue): boolean | null {
  if (typeof value === 'object') return value && mismatch('a string, a number or a bool', value);
  if (typeof value !== 'string') return Number(value) !== 0;
  if (/^(1|t|T|true|TRUE|True)$/.test(value)) return true;
  return /^(0|f|F|false|FALSE|False)$/.test(value) ? false : fail('the string is not a bool');
}

/** Numbers are eight bytes, big-endian. */
function toBytes(value: OttlValue): Uint8Array {
  if (value instanceof Uint8Array) return value;
  if (value === null || typeof value === 'string') return Buffer.from(value ?? '');
  if (typeof value === 'boolean') return Uint8Array.of(Number(value));
  if (!isNumeric(value)) return mismatch('a string, a number, a bool or bytes', value);
  const bytes = Buffer.alloc(8);
  if (typeof value === 'bigint') bytes.writeBigInt64BE(value);
  else bytes.writeDoubleBE(value);
  return bytes;
}

function id(size: number): OttlFunction {
  const read = (value: OttlValue): Uint8Array => {
    const bytes = toBytes(value);
    if (bytes.length === size) return Uint8Array.from(bytes);
    const hex = Buffer.from(bytes).toString('latin1');
    if (hex.length === size * 2 && /^[\da-f]+$/i.test(hex)) return fromHex(hex);
    return fail(`expected ${size} bytes or ${size * 2} hex digits`);
  };
  return define([parameter(read)('target')], (bytes) => bytes);
}

function isEmpty(value: OttlValue): boolean {
  if (value instanceof Time || value instanceof Duration) return value.nanos === 0n;
  if (value instanceof Uint8Array) {
    return [0, SPAN_ID_BYTES, TRACE_ID_BYTES].includes(value.length) && value.every((byte) => byte === 0);
  }
  if (isMap(value)) return value.entries.length === 0;
  return Array.isArray(value) ? value.length === 0 : !value && !Number.isNaN(value);
}

function isValidLuhn(input: string | null): boolean {
  const digits = (input ?? mismatch('a string or an int', input)).replaceAll(' ', '');
  if (/\D/.test(digits)) fail('expected digits only');
  const weighted = [...digits].reverse().map((digit, index) => Number(digit) * (1 + (index % 2)));
  return digits !== '' && weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

const unary = (convert: (value: OttlValue) => OttlValue): OttlFunction => define([anything('target')], convert);

export const typeConverters: Functions = {
  Bool: unary(toBool),
  Coalesce: define([list('values')], (values) => values.find((value) => value !== null) ?? null),
  Double: unary(toDouble),
  Hex: unary((value) => toHex(toBytes(value))),
  Int: unary(toInt),
  IsBool: unary((value) => typeof value === 'boolean'),
  IsDouble: unary((value) => typeof value === 'number'),
  IsEmpty: unary(isEmpty),
  IsInt: unary((value) => typeof value === 'bigint'),
  IsList: unary(Array.isArray),
  IsMap: unary(isMap),
  IsString: unary((value) => typeof value === 'string'),
  IsValidLuhn: define([textLike('target')], isValidLuhn),
  Log: unary((value) => {
    const number = toDouble(value) ?? 0;
    return number > 0 ? Math.log(number) : fail('Log needs a number above zero');
  }),
  ParseInt: define([text('target'), count('base')], parseInteger),
  SpanID: id(SPAN_ID_BYTES),
  String: define([textLike('target')], (value) => value),
  TraceID: id(TRACE_ID_BYTES),
  ...onlyIn('span', { IsRootSpan: define([], ({ span }) => isZeroId(span?.parentSpanId ?? '')) }),
};
