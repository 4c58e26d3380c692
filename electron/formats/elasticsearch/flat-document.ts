/** A document built from dotted paths, as the `ecs`, `raw` and `none` mapping modes build theirs. */
import type { Attribute, Value } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';
import type { MappingNotes } from '../mapping-notes';
import type { Json } from '../vendor-records/json';
import type { Route } from './routing';

export const joinPath = (prefix: string, key: string): string => (prefix ? `${prefix}.${key}` : key);

function* parentsOf(path: string): Generator<string> {
  for (let end = path.indexOf('.'); end >= 0; end = path.indexOf('.', end + 1)) yield path.slice(0, end);
}

function element(value: Value): Json {
  if (Array.isArray(value)) return value.map(element);
  if (isValueMap(value)) return new FlatDocument().addAll('', value.entries).nested();
  return value instanceof Uint8Array ? null : value;
}

export class FlatDocument {
  private readonly fields = new Map<string, Json>();

  constructor(private readonly notes?: MappingNotes) {}

  /** Leaves out the fields that are empty or undefined. */
  set(fields: Record<string, Json>): this {
    for (const [path, value] of Object.entries(fields)) {
      if (value !== '' && value !== undefined) this.fields.set(path, value);
    }
    return this;
  }

  add(path: string, value: Value): this {
    if (isValueMap(value)) return this.addAll(path, value.entries);
    if (value instanceof Uint8Array) this.notes?.lost(path, 'this mapping mode has no bytes');
    else if (Array.isArray(value) ? value.length > 0 : value !== null) this.fields.set(path, element(value));
    return this;
  }

  addAll(prefix: string, attributes: Attribute[]): this {
    for (const { key, value } of attributes) this.add(joinPath(prefix, key), value);
    return this;
  }

  addDataStream(prefix: string, { dataStream }: Route): this {
    for (const [part, name] of Object.entries(dataStream ?? {}))
      this.add(joinPath(prefix, `data_stream.${part}`), name);
    return this;
  }

  /** A path can't be both a value and an object. The value moves to `value`, unless it is one of `fixed`. */
  dotted(fixed?: ReadonlySet<string>): Map<string, Json> {
    const kept = [...this.fields].filter(([path]) => {
      const blocker = fixed && [...parentsOf(path)].find((parent) => fixed.has(parent) && this.fields.has(parent));
      if (blocker) this.notes?.lost(path, `${blocker} holds a value, and so can't hold fields`);
      return !blocker;
    });
    const objects = new Set(kept.flatMap(([path]) => [...parentsOf(path)]));
    const resolved = new Map<string, Json>();
    for (const [original, value] of kept) {
      let path = original;
      while (objects.has(path)) path += '.value';
      if (path !== original) this.notes?.renamed(original, path);
      if (path === original || !resolved.has(path)) resolved.set(path, value);
    }
    return resolved;
  }

  nested(fixed?: ReadonlySet<string>): Map<string, Json> {
    const root = new Map<string, Json>();
    for (const [path, value] of this.dotted(fixed)) {
      const names = path.split('.');
      let parent = root;
      for (const name of names.slice(0, -1)) {
        const known = parent.get(name);
        const child = known instanceof Map ? known : new Map<string, Json>();
        parent.set(name, child);
        parent = child;
      }
      parent.set(names.at(-1) ?? '', value);
    }
    return root;
  }
}
