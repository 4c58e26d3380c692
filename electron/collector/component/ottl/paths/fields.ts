/** The kinds of field that paths lead to. Nil empties a map or a list, and is an error for any other. */
import { deepCopy } from '../../../../otlp/clone';
import { isZeroId } from '../../../../otlp/ids';
import type { Attribute, Attributed, ValueMap } from '../../../../otlp/model';
import type { Target } from '../contexts';
import { fail } from '../error';
import { asInt, asMap, asString, asTime, Id, mismatch, Part, Time, toStored, type OttlValue } from '../values';

export interface Field<Owner> {
  get: (owner: Owner, target: Target) => OttlValue;
  set?: (owner: Owner, value: OttlValue, target: Target) => void;
  /** Whether it may hold a map or a list, and so take keys. */
  indexable?: boolean;
  /** Why it can never be read. */
  fault?: string;
}

/** By path, without the context's prefix. */
export type Fields<Owner> = Record<string, Field<Owner>>;

export function textField<K extends string>(key: K): Field<Record<K, string>> {
  return { get: (owner) => owner[key], set: (owner, value) => (owner[key] = asString(value)) };
}

/** A 32-bit count, flag set or enum. */
export function intField<K extends string>(key: K, wrap = unsigned32): Field<Record<K, number>> {
  return { get: (owner) => BigInt(owner[key]), set: (owner, value) => (owner[key] = wrap(asInt(value))) };
}

const unsigned32 = (value: bigint): number => Number(BigInt.asUintN(32, value));
export const signed32 = (value: bigint): number => Number(BigInt.asIntN(32, value));

export function uint64Field<K extends string>(key: K): Field<Record<K, bigint>> {
  return {
    get: (owner) => BigInt.asIntN(64, owner[key]),
    set: (owner, value) => (owner[key] = BigInt.asUintN(64, asInt(value))),
  };
}

/** `name` as a time, and `name_unix_nano` as an int. */
export function timeFields<K extends string>(name: string, key: K): Fields<Record<K, bigint>> {
  return {
    [name]: {
      get: (owner) => new Time(owner[key]),
      set: (owner, value) => (owner[key] = BigInt.asUintN(64, asTime(value).nanos)),
    },
    [`${name}_unix_nano`]: uint64Field(key),
  };
}

/** `name` as an id, and `name.string` as hex. An absent id reads as zeros. */
export function idFields<K extends string>(name: string, key: K, bytes: number): Fields<Record<K, string>> {
  const zeros = '00'.repeat(bytes);
  const write = (owner: Record<K, string>, hex: string): void => {
    if (hex.length !== zeros.length || /[^\da-f]/i.test(hex)) fail(`${name} takes ${zeros.length} hex digits`);
    owner[key] = isZeroId(hex) ? '' : hex.toLowerCase();
  };
  const hexOf = (value: OttlValue): string => (value instanceof Id ? value.hex : mismatch('an id', value));
  return {
    [name]: {
      get: (owner) => new Id(owner[key] || zeros),
      set: (owner, value) => write(owner, hexOf(value)),
    },
    [`${name}.string`]: {
      get: (owner) => owner[key] || zeros,
      set: (owner, value) => write(owner, asString(value)),
    },
  };
}

export function storedMap(value: OttlValue): ValueMap {
  return value === null ? { entries: [] } : asMap(toStored(asMap(value)));
}

/** Reads as a view, so that editors change the owner's own list. */
export function mapField<K extends string>(key: K): Field<Record<K, Attribute[]>> {
  return {
    get: (owner) => ({ entries: owner[key] }),
    set: (owner, value) => (owner[key] = storedMap(value).entries),
    indexable: true,
  };
}

export const attributedFields: Fields<Attributed> = {
  attributes: mapField('attributes'),
  dropped_attributes_count: intField('droppedAttributesCount'),
};

/** A part of an item, which takes only a part of the same name. Nil empties one that is a list. */
export function partField<Owner, Content>(
  name: string,
  read: (owner: Owner) => Content,
  write: (owner: Owner, content: Content) => unknown,
): Field<Owner> {
  return {
    get: (owner) => new Part(name, read(owner)),
    set(owner, value) {
      const current = read(owner);
      if (value === null && Array.isArray(current)) current.length = 0;
      else if (value instanceof Part && value.name === name) write(owner, deepCopy(value.content as Content));
      else mismatch(name, value);
    },
  };
}

export function listField<Owner, K extends keyof Owner & string>(key: K): Field<Owner> {
  return partField(
    key,
    (owner: Owner) => owner[key],
    (owner, items) => (owner[key] = items),
  );
}
