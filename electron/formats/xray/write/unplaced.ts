import type { Attribute, Value } from '../../../otlp/model';
import { attributeMap } from '../../vendor-records/attributes';
import { attributePath, type MappingNotes } from '../../mapping-notes';

/** X-Ray's own fields take strings only, and leave out an empty one. */
export function textOf(value: Value | undefined): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** The attributes of a span or a resource. What no field of the segment takes ends as an annotation or metadata. */
export class Unplaced {
  readonly all: ReadonlyMap<string, Value>;
  readonly rest: Map<string, Value>;
  /** The keys whose values went into a field. */
  readonly placed = new Set<string>();

  constructor(
    attributes: Attribute[],
    private readonly notes: MappingNotes | undefined,
    private readonly owner?: 'resource',
  ) {
    this.all = attributeMap(attributes);
    this.rest = new Map(this.all);
  }

  text(key: string): string | undefined {
    return textOf(this.all.get(key));
  }

  /** The text of the first of the keys that has one, for the segment's `field`. */
  place(field: string, ...keys: string[]): string | undefined {
    const key = keys.find((each) => this.text(each));
    return key && textOf(this.placeValue(field, key));
  }

  placeValue(field: string, key: string): Value | undefined {
    if (!this.all.has(key)) return undefined;
    this.placed.add(key);
    this.notes?.renamed(attributePath(key, this.owner), field);
    return this.all.get(key);
  }

  /** Keeps them out of the metadata, whether or not a field took them. */
  remove(keys: string[]): void {
    for (const key of keys) this.rest.delete(key);
  }
}
