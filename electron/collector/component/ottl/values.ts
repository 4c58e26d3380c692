/** What expressions yield: the model's values, and times, durations, ids and parts, which no attribute can hold. */
import { distinctAttributes } from '../../../otlp/attributes';
import { fromHex, toBase64, toHex } from '../../../otlp/bytes';
import { MAX_VALUE_DEPTH } from '../../../otlp/limits';
import type { Value, ValueMap } from '../../../otlp/model';
import { fail, TypeMismatch } from './error';

export const SECOND = 1_000_000_000n;

export class Time {
  constructor(
    /** Since the epoch. */
    readonly nanos: bigint,
    /** Seconds east of UTC, for the calendar fields. */
    readonly offset = 0,
    /** Where the offset comes from, unless it is fixed. */
    readonly location?: Location,
  ) {}

  /** Another moment in the same place. */
  at(nanos: bigint): Time {
    return new Time(nanos, this.location?.offsetAt(Number(nanos / 1_000_000n)) ?? this.offset, this.location);
  }
}

/** A time zone. Moments are in milliseconds since the epoch. */
export interface Location {
  /** Seconds east of UTC. */
  offsetAt(epochMs: number): number;
  /** Such as CEST. A zone may have none, or go by several. */
  abbreviationsAt(epochMs: number): string[];
}

export class Duration {
  constructor(readonly nanos: bigint) {}
}

/** Of a trace, a span or a profile. It is not bytes to the Collector, and equals only another id. */
export class Id {
  constructor(readonly hex: string) {}
}

/** A part of an item, such as a span's events. It can be counted, and set on another item. */
export class Part {
  constructor(
    readonly name: string,
    readonly content: unknown,
  ) {}
}

type Unstorable = Time | Duration | Id | Part;

export type OttlValue = Value | Unstorable | OttlValue[];

export function isUnstorable(value: OttlValue): value is Unstorable {
  if (typeof value !== 'object') return false;
  return value instanceof Time || value instanceof Duration || value instanceof Id || value instanceof Part;
}

export function isMap(value: OttlValue): value is ValueMap {
  return typeof value === 'object' && value !== null && Object.hasOwn(value, 'entries');
}

const SCALAR_NAMES: Record<string, string> = {
  string: 'a string',
  boolean: 'a bool',
  bigint: 'an int',
  number: 'a double',
};

export function typeName(value: OttlValue): string {
  if (value === null) return 'nil';
  if (value instanceof Time) return 'a time';
  if (value instanceof Duration) return 'a duration';
  if (value instanceof Id) return 'an id';
  if (value instanceof Part) return value.name;
  if (value instanceof Uint8Array) return 'bytes';
  return Array.isArray(value) ? 'a list' : (SCALAR_NAMES[typeof value] ?? 'a map');
}

export function mismatch(expected: string, value: OttlValue): never {
  throw new TypeMismatch(`expected ${expected} but got ${typeName(value)}`);
}

export const asString = (value: OttlValue): string => (typeof value === 'string' ? value : mismatch('a string', value));
export const asInt = (value: OttlValue): bigint => (typeof value === 'bigint' ? value : mismatch('an int', value));
export const asDouble = (value: OttlValue): number => (typeof value === 'number' ? value : mismatch('a double', value));
export const asBool = (value: OttlValue): boolean => (typeof value === 'boolean' ? value : mismatch('a bool', value));
export const asMap = (value: OttlValue): ValueMap => (isMap(value) ? value : mismatch('a map', value));
export const asList = (value: OttlValue): OttlValue[] => (Array.isArray(value) ? value : mismatch('a list', value));
export const asTime = (value: OttlValue): Time => (value instanceof Time ? value : mismatch('a time', value));
export const asDuration = (value: OttlValue): Duration =>
  value instanceof Duration ? value : mismatch('a duration', value);
export const asNumber = (value: OttlValue): number =>
  typeof value === 'number' || typeof value === 'bigint' ? Number(value) : mismatch('a number', value);

/** A copy that telemetry can hold. `depth` is how deep it will sit. */
export function toStored(value: OttlValue, depth = 0): Value {
  if (depth > MAX_VALUE_DEPTH) fail(`the value would be nested over ${MAX_VALUE_DEPTH} deep`);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Time) return fail('a time can not be stored here; convert it with UnixNano or FormatTime');
  if (value instanceof Duration) return fail('a duration can not be stored here; convert it with Milliseconds');
  if (value instanceof Id) return fail('an id can not be stored here; use its path with .string');
  if (value instanceof Part) return fail(`${value.name} can not be stored here`);
  if (value instanceof Uint8Array) return Uint8Array.from(value);
  if (Array.isArray(value)) return value.map((item) => toStored(item, depth + 1));
  return { entries: value.entries.map((entry) => ({ key: entry.key, value: toStored(entry.value, depth + 1) })) };
}

/** As String() converts: bytes in hex, and all else as JSON. Nil stays nil. */
export function toText(value: OttlValue): string | null {
  if (typeof value === 'string' || value === null) return value;
  return value instanceof Uint8Array ? toHex(value) : toJson(value);
}

/** As the Collector's encoder writes it. */
function toJson(value: OttlValue): string {
  if (typeof value === 'string') return JSON.stringify(value).replace(/\\.|[<>&\u2028\u2029]/g, escapeInJson);
  if (typeof value === 'number') {
    return Number.isFinite(value) ? String(value).replace(/e-(\d)$/, 'e-0$1') : fail(`${value} has no text`);
  }
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Uint8Array) return `"${toBase64(value)}"`;
  if (value instanceof Duration) return String(value.nanos);
  if (value instanceof Time) return `"${rfc3339(value)}"`;
  if (value instanceof Id) return `[${fromHex(value.hex).join()}]`;
  if (value instanceof Part) return '{}';
  if (Array.isArray(value)) return `[${value.map(toJson).join()}]`;
  const entries = distinctAttributes(value.entries).sort((a, b) => compareText(a.key, b.key));
  return `{${entries.map((entry) => `${toJson(entry.key)}:${toJson(entry.value)}`).join()}}`;
}

function escapeInJson(part: string): string {
  const character = { '\\b': '\b', '\\f': '\f' }[part] ?? part;
  return character.length > 1 ? part : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

const SURROGATE = /[\ud800-\udfff]/;

/** By UTF-8 bytes, as in Go. JavaScript's own order differs only beyond U+FFFF. */
export function compareText(a: string, b: string): number {
  if (SURROGATE.test(a) || SURROGATE.test(b)) return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : Number(a > b);
}

function rfc3339({ nanos, offset }: Time): string {
  const fraction = ((nanos % SECOND) + SECOND) % SECOND;
  const clock = (seconds: number): string => new Date(seconds * 1000).toISOString().slice(0, -5);
  const zone = offset === 0 ? 'Z' : (offset < 0 ? '-' : '+') + clock(Math.abs(offset)).slice(11, 16);
  const digits = `.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '');
  return clock(Number((nanos - fraction) / SECOND) + offset) + digits + zone;
}
