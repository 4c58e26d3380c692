/** Values and times as formats other than OTLP write them, read from the result of `parseTypedJson`. */
import { DecodeError } from '../otlp/errors';
import { isJsonObject } from '../otlp/json/json-fields';
import type { JsonFields } from '../otlp/json/json-fields';
import { checkValueDepth } from '../otlp/limits';
import type { Attribute, Value } from '../otlp/model';

const RFC_3339 = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:\.(\d{1,9}))?(Z|[+-]\d\d:?\d\d)$/i;

export function untypedValue(raw: unknown, depth = 0): Value {
  if (typeof raw === 'string') return raw.toWellFormed();
  if (typeof raw === 'bigint') return BigInt.asIntN(64, raw) === raw ? raw : String(raw);
  if (typeof raw === 'number' || typeof raw === 'boolean') return raw;
  checkValueDepth(depth);
  if (Array.isArray(raw)) return raw.map((item) => untypedValue(item, depth + 1));
  return isJsonObject(raw) ? { entries: untypedAttributes(raw, depth + 1) } : null;
}

export function untypedAttributes(raw: unknown, depth = 0): Attribute[] {
  if (!isJsonObject(raw)) return [];
  return Object.entries(raw).map(([key, value]) => ({ key: key.toWellFormed(), value: untypedValue(value, depth) }));
}

export function checkedNanos(nanos: bigint): bigint {
  if (BigInt.asUintN(63, nanos) === nanos) return nanos;
  throw new DecodeError('a time is before 1970, or too far ahead');
}

/** Keeps all nine digits of the fraction. An absent time, or Go's zero time, reads as 0. */
export function dateTimeAt(json: JsonFields, key: string): bigint {
  const text = json.string(key);
  if (text === '' || text.startsWith('0001-')) return 0n;
  const [, date, time, fraction = '', zone] = RFC_3339.exec(text) ?? [];
  const millis = Date.parse(`${date}T${time}${zone}`.toUpperCase());
  if (Number.isNaN(millis)) {
    throw new DecodeError(
      `${key}: expected a time like 2026-01-31T12:00:00Z, found ${JSON.stringify(text.slice(0, 60))}`,
    );
  }
  return checkedNanos(BigInt(millis) * 1_000_000n + BigInt(fraction.padEnd(9, '0')));
}

/** Millionths of the number's unit, without the error of multiplying a large double. */
export function millionthsAt(json: JsonFields, key: string): bigint {
  const number = json.double(key);
  if (!Number.isFinite(number)) throw new DecodeError(`${key}: expected a time, found ${number}`);
  return BigInt(Math.trunc(number)) * 1_000_000n + BigInt(Math.round((number % 1) * 1e6));
}
