/** Attributes as maps, in which the last of a repeated key counts. */
import type { Attribute, Value } from '../../otlp/model';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { plainValue, type Json } from './json';

export function attributeMap(attributes: Attribute[]): Map<string, Value> {
  return new Map(attributes.map(({ key, value }) => [key, value]));
}

export function unlessEmpty<T>(map: Map<string, T>): Map<string, T> | undefined {
  return map.size > 0 ? map : undefined;
}

/** Undefined if there are none. */
export function plainAttributes(attributes: Attribute[]): Map<string, Json> | undefined {
  return unlessEmpty(new Map(attributes.map(({ key, value }) => [key, plainValue(value)])));
}

export function noteLostAttributes(
  notes: MappingNotes | undefined,
  owner: string,
  attributes: Attribute[],
  why: string,
): void {
  if (notes) for (const { key } of attributes) notes.lost(attributePath(key, owner), why);
}
