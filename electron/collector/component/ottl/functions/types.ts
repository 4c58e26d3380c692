/** Converters that test a value's type or change it. */
import { toHex } from '../../../../otlp/bytes';
import { isZeroId, SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../../../otlp/ids';
import { messageOf } from '../../../../shared/errors';
import { parseGoFloat, truncateToInt64 } from '../../go-numbers';
import { fail } from '../error';
import { isNumeric } from '../operators';
import { Duration, Id, isMap, mismatch, Part, Time, type OttlValue } from '../values';
import {
  anything,
  bracketed,
  checkedLate,
  count,
  define,
  list,
  onlyIn,
  parameter,
  refusing,
  text,
  textLike,
} from './define';
import type { Functions, OttlFunction } from './define';

const PREFIX_BASES: Record<string, number> = { '0x': 16, '0o': 8, '0b': 2 };

/** As Go's strconv.ParseInt: with base 0 a prefix gives the base, and underscores may part the digits. */
export function parseInteger(input: string, base: number): bigint {
  let digits = input.replace(/^[-+]/, '').toLowerCase();
  if (base === 0) {
    const prefixed = PREFIX_BASES[digits.slice(0, 2)];
    base = prefixed ?? (digits.startsWith('0') ? 8 : 10);
    if (/^_|__|_$/.test(digits)) fail('an underscore must stand between digits');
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

/** As in the Collector, text that is no int gives nil, and a double that is too large the lowest int. */
function toInt(value: OttlValue): bigint | null {
  if (value === null || typeof value === 'bigint') return value;
  if (typeof value === 'object') return mismatch('a string, a number or a bool', value);
  if (typeof value !== 'string') return truncateToInt64(Number(value));
  const whole = /^[-+]?0*\d{1,19}$/.test(value) ? BigInt(value) : null;
  return whole !== null && BigInt.asIntN(64, whole) === whole ? whole : null;
}

export function toDouble(value: OttlValue): number | null {
  if (typeof value === 'object') return value && mismatch('a string, a number or a bool', value);
  return typeof value === 'string' ? (parseGoFloat(value) ?? fail('the string is not a number')) : Number(value);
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
  const read = (value: OttlValue): Id => {
    const bytes = Buffer.from(toBytes(value));
    if (bytes.length === size) return new Id(bytes.toString('hex'));
    const hex = bytes.toString('latin1');
    if (hex.length === size * 2 && /^[\da-f]+$/i.test(hex)) return new Id(hex.toLowerCase());
    return fail(`expected ${size} bytes or ${size * 2} hex digits`);
  };
  return define([parameter(read)('target')], (found) => found);
}

function isEmpty(value: OttlValue): boolean {
  if (value instanceof Time) return false;
  if (value instanceof Duration) return value.nanos === 0n;
  if (value instanceof Id) return isZeroId(value.hex);
  if (value instanceof Part) return Array.isArray(value.content) && value.content.length === 0;
  if (value instanceof Uint8Array) return value.length === 0;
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

/** The Collector converts a constant when it starts. */
function conversion<T>(convert: (value: OttlValue) => T, finish: (converted: T) => OttlValue): OttlFunction {
  const objection = (value: OttlValue): string | undefined => {
    try {
      return void convert(value);
    } catch (error) {
      return messageOf(error);
    }
  };
  return define([refusing(anything('target'), objection)], (value) => finish(convert(value)));
}

const unchanged = (value: OttlValue): OttlValue => value;

function typeTest(test: (value: OttlValue) => boolean): OttlFunction {
  return define([refusing(anything('target'), (value) => !test(value) && 'the constant is of another type')], test);
}

export const typeConverters: Functions = {
  Bool: conversion(toBool, unchanged),
  Coalesce: define(
    [refusing(bracketed(list('values')), ({ length }) => length === 0 && 'the list is empty')],
    (values) => values.find((value) => value !== null) ?? null,
  ),
  Double: conversion(toDouble, unchanged),
  Hex: conversion(toBytes, toHex),
  Int: conversion(toInt, unchanged),
  IsBool: typeTest((value) => typeof value === 'boolean'),
  IsDouble: typeTest((value) => typeof value === 'number'),
  IsEmpty: unary(isEmpty),
  IsInt: typeTest((value) => typeof value === 'bigint'),
  IsList: unary((value) => Array.isArray(value instanceof Part ? value.content : value)),
  IsMap: typeTest(isMap),
  IsString: typeTest((value) => typeof value === 'string'),
  IsValidLuhn: define([textLike('target')], isValidLuhn),
  Log: conversion(toDouble, (number) =>
    number === null || number <= 0 ? fail('Log needs a number above zero') : Math.log(number),
  ),
  ParseInt: define([text('target'), checkedLate(count('base'))], parseInteger),
  ProfileID: id(TRACE_ID_BYTES),
  SpanID: id(SPAN_ID_BYTES),
  String: define([textLike('target')], (value) => value),
  TraceID: id(TRACE_ID_BYTES),
  ...onlyIn('span', { IsRootSpan: define([], ({ span }) => isZeroId(span?.parentSpanId ?? '')) }),
};
