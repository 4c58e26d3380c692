/** What expressions yield: the model's values, and times and durations, which no attribute can hold. */
import { toHex } from '../../../otlp/bytes';
import { MAX_VALUE_DEPTH } from '../../../otlp/limits';
import type { Value, ValueMap } from '../../../otlp/model';
import { collectorText } from '../value-text';
import { fail } from './error';

export const SECOND = 1_000_000_000n;

export class Time {
  constructor(
    /** Since the epoch. */
    readonly nanos: bigint,
    /** Seconds east of UTC, for the calendar fields. */
    readonly offset = 0,
  ) {}
}

export class Duration {
  constructor(readonly nanos: bigint) {}
}

export type OttlValue = Value | Time | Duration | OttlValue[];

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
  if (value instanceof Uint8Array) return 'bytes';
  return Array.isArray(value) ? 'a list' : (SCALAR_NAMES[typeof value] ?? 'a map');
}

export function mismatch(expected: string, value: OttlValue): never {
  return fail(`expected ${expected} but got ${typeName(value)}`);
}

export const asString = (value: OttlValue): string => (typeof value === 'string' ? value : mismatch('a string', value));
export const asInt = (value: OttlValue): bigint => (typeof value === 'bigint' ? value : mismatch('an int', value));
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
  if (value instanceof Uint8Array) return Uint8Array.from(value);
  if (Array.isArray(value)) return value.map((item) => toStored(item, depth + 1));
  return { entries: value.entries.map((entry) => ({ key: entry.key, value: toStored(entry.value, depth + 1) })) };
}

/** As String() converts: bytes in hex, a duration in nanoseconds, times, lists and maps as JSON. Nil stays nil. */
export function toText(value: OttlValue): string | null {
  if (typeof value === 'string' || value === null) return value;
  if (value instanceof Uint8Array) return toHex(value);
  if (value instanceof Duration) return String(value.nanos);
  if (value instanceof Time) return `"${rfc3339(value)}"`;
  // Go's JSON escapes these three.
  return collectorText(toStored(value)).replace(
    /[<>&]/g,
    (character) => `\\u00${character.charCodeAt(0).toString(16)}`,
  );
}

function rfc3339({ nanos }: Time): string {
  const fraction = ((nanos % SECOND) + SECOND) % SECOND;
  const seconds = new Date(Number((nanos - fraction) / SECOND) * 1000).toISOString().slice(0, -5);
  return `${seconds}${`.${String(fraction).padStart(9, '0')}`.replace(/\.?0*$/, '')}Z`;
}
