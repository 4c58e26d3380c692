import { fromBase64, toHex } from '../bytes';
import { DecodeError } from '../errors';
import { MAX_RECORDS, tooManyParts } from '../limits';

const DECIMAL = /^(-?\d+)(?:\.(\d+))?(?:[eE]([+-]?\d{1,3}))?$/;
const DOUBLE = /^(?:NaN|[+-]?Infinity|[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)$/;
const MAX_NUMBER_LENGTH = 400;
const snakeCaseKeys = new Map<string, string>();

export function isJsonObject(raw: unknown): raw is Record<string, unknown> {
  return typeof raw === 'object' && raw !== null && !Array.isArray(raw);
}

export function snakeCase(key: string): string {
  let snake = snakeCaseKeys.get(key);
  if (snake === undefined)
    snakeCaseKeys.set(key, (snake = key.replace(/[A-Z]/g, (upper) => `_${upper.toLowerCase()}`)));
  return snake;
}

/** Exact, also when written with a fraction or an exponent (`1.7e18`). */
function parseInteger(raw: unknown): bigint | undefined {
  if (typeof raw === 'bigint') return raw;
  if (typeof raw !== 'number' && typeof raw !== 'string') return undefined;
  const text = String(raw);
  const match = text.length > MAX_NUMBER_LENGTH ? null : DECIMAL.exec(text);
  if (!match) return undefined;
  const [, whole = '', fraction = '', exponent = '0'] = match;
  const digits = BigInt(whole + fraction);
  const shift = Number(exponent) - fraction.length;
  if (shift === 0) return digits;
  const scale = 10n ** BigInt(Math.abs(shift));
  if (shift > 0) return digits * scale;
  return digits % scale === 0n ? digits / scale : undefined;
}

/**
 * Typed access to a JSON object under protobuf's JSON rules: a key is camelCase or snake_case, `null` is the same as
 * absent, and a number may be a string. Errors give the path to the field.
 */
export class JsonFields {
  private readonly object: Record<string, unknown>;
  private readonly tally: { records: number };

  constructor(
    raw: unknown,
    private readonly parent?: JsonFields,
    private readonly key = '',
    private readonly index?: number,
  ) {
    if (typeof raw !== 'object' || raw === null || Array.isArray(raw)) {
      throw new DecodeError(`${this.path() || 'the document'}: expected an object, found ${describe(raw)}`);
    }
    this.object = raw as Record<string, unknown>;
    this.tally = parent?.tally ?? { records: 0 };
  }

  has(key: string): boolean {
    return this.raw(key) !== undefined;
  }

  /** An absent object reads as an empty one. */
  child(key: string): JsonFields {
    return new JsonFields(this.raw(key) ?? {}, this, key);
  }

  list<T>(key: string, read: (element: JsonFields) => T): T[] {
    return this.array(key).map((element, index) => read(new JsonFields(element ?? {}, this, key, index)));
  }

  /** Like `list`, for spans, logs, points and other large objects, which count against the request's limit. */
  records<T>(key: string, read: (element: JsonFields) => T): T[] {
    this.tally.records += this.array(key).length;
    if (this.tally.records > MAX_RECORDS) throw tooManyParts();
    return this.list(key, read);
  }

  string(key: string): string {
    return this.toText(key, this.raw(key) ?? '');
  }

  strings(key: string): string[] {
    return this.array(key).map((raw) => this.toText(key, raw));
  }

  bool(key: string): boolean {
    const raw = this.raw(key) ?? false;
    if (raw === 'true' || raw === 'false') return raw === 'true';
    if (typeof raw !== 'boolean') throw this.invalid(key, 'true or false', raw);
    return raw;
  }

  uint32(key: string): number {
    return Number(this.toInteger(key, this.raw(key), 32, 'unsigned'));
  }

  int32(key: string): number {
    return Number(this.toInteger(key, this.raw(key), 32, 'signed'));
  }

  uint64(key: string): bigint {
    return this.toInteger(key, this.raw(key), 64, 'unsigned');
  }

  int64(key: string): bigint {
    return this.toInteger(key, this.raw(key), 64, 'signed');
  }

  uint64s(key: string): bigint[] {
    return this.array(key).map((raw) => this.toInteger(key, raw, 64, 'unsigned'));
  }

  double(key: string): number {
    return this.toDouble(key, this.raw(key) ?? 0);
  }

  optionalDouble(key: string): number | null {
    return this.has(key) ? this.double(key) : null;
  }

  doubles(key: string): number[] {
    return this.array(key).map((raw) => this.toDouble(key, raw));
  }

  /** By number, or by name with or without its prefix. */
  enum(key: string, prefix: string, names: readonly string[]): number {
    const raw = this.raw(key);
    if (typeof raw !== 'string' || DECIMAL.test(raw)) return this.int32(key);
    const index = names.findIndex((name) => name.toUpperCase() === raw.toUpperCase().replace(prefix, ''));
    if (index === -1) throw this.invalid(key, `a number or a ${prefix}* name`, raw);
    return index;
  }

  bytes(key: string): Uint8Array {
    const bytes = fromBase64(this.string(key));
    if (!bytes) throw this.invalid(key, 'base64', this.raw(key));
    return bytes;
  }

  /** Hex of the wrong length is let through, so that one bad record does not cost the request its others. */
  id(key: string, byteLength: number): string {
    const text = this.string(key);
    if (/^[0-9a-f]*$/i.test(text) && text.length % 2 === 0) return text.toLowerCase();
    const bytes = fromBase64(text);
    if (bytes?.length === byteLength) return toHex(bytes);
    throw this.invalid(key, `${byteLength * 2} hex digits (ids are hex in OTLP/JSON)`, text);
  }

  /** For a field that may be of any type. */
  raw(key: string): unknown {
    return this.object[key] ?? this.object[snakeCase(key)] ?? undefined;
  }

  isEmptyList(key: string): boolean {
    return this.array(key).length === 0;
  }

  private array(key: string): unknown[] {
    const raw = this.raw(key) ?? [];
    if (!Array.isArray(raw)) throw this.invalid(key, 'an array', raw);
    return raw;
  }

  private toText(key: string, raw: unknown): string {
    if (typeof raw !== 'string') throw this.invalid(key, 'a string', raw);
    return raw.toWellFormed();
  }

  private toInteger(key: string, raw: unknown, bits: number, sign: 'signed' | 'unsigned'): bigint {
    if (raw === undefined) return 0n;
    const value = parseInteger(raw);
    const wrapped = sign === 'signed' ? BigInt.asIntN(bits, value ?? 0n) : BigInt.asUintN(bits, value ?? 0n);
    if (value === wrapped) return wrapped;
    throw this.invalid(key, `a ${bits}-bit ${sign} integer`, raw);
  }

  private toDouble(key: string, raw: unknown): number {
    if (typeof raw === 'number' || typeof raw === 'bigint') return Number(raw);
    if (typeof raw === 'string' && raw.length <= MAX_NUMBER_LENGTH && DOUBLE.test(raw)) return Number(raw);
    throw this.invalid(key, 'a number', raw);
  }

  private path(): string {
    const own = this.index === undefined ? this.key : `${this.key}[${this.index}]`;
    return [this.parent?.path(), own].filter(Boolean).join('.');
  }

  private invalid(key: string, expected: string, found: unknown): DecodeError {
    const path = [this.path(), key].filter(Boolean).join('.');
    return new DecodeError(`${path}: expected ${expected}, found ${describe(found)}`);
  }
}

function describe(raw: unknown): string {
  if (typeof raw === 'string') return JSON.stringify(raw.length > 60 ? `${raw.slice(0, 60)}…` : raw);
  if (typeof raw !== 'object' || raw === null) return String(raw);
  return Array.isArray(raw) ? 'an array' : 'an object';
}
