/** The places in an entry that operators name: `body`, `attributes.level`, `resource["service.name"]`. */
import { z } from 'zod';
import { getAttribute, removeAttributes, setAttribute } from '../../../../otlp/attributes';
import { DecodeError } from '../../../../otlp/errors';
import type { Attribute, LogRecord, Value, ValueMap } from '../../../../otlp/model';
import { isValueMap } from '../../../../otlp/values';
import { compiled } from '../../../component/matching/regex';

export interface Entry {
  log: LogRecord;
  resource: Attribute[];
  scopeName?: string;
  /** Tells the user that an operator failed on it. */
  report(cause: string, isKept: boolean): void;
}

export type Step = (entry: Entry) => void;

const KEY = /\.([^.[]+)|\["([^"]*)"\]|\['([^']*)'\]/g;

export class Field {
  readonly root: string;
  private readonly keys: string[];

  constructor(readonly text: string) {
    this.root = text.replace(KEY, '');
    if (!['body', 'attributes', 'resource'].includes(this.root) || !text.startsWith(this.root)) {
      throw new Error(`"${text}" is not a field such as body, attributes.level or resource["service.name"]`);
    }
    this.keys = [...text.matchAll(KEY)].map(([, bare, double, single]) => bare ?? double ?? single ?? '');
  }

  get isRoot(): boolean {
    return this.keys.length === 0;
  }

  parent(): Field {
    return new Field(this.text.slice(0, [...this.text.matchAll(KEY)].at(-1)?.index));
  }

  get(entry: Entry, keys = this.keys): Value | undefined {
    let value: Value | undefined = this.root === 'body' ? entry.log.body : { entries: this.rootList(entry) };
    for (const key of keys) value = isValueMap(value) ? getAttribute(value.entries, key) : undefined;
    return value;
  }

  /** Throws DecodeError when the entry has no such field. */
  need(entry: Entry): Value {
    const value = this.get(entry);
    if (value === undefined) throw new DecodeError(`the entry has no ${this.text}`);
    return value;
  }

  /** Throws DecodeError when the field is missing, or is not text. */
  needText(entry: Entry): string {
    const value = this.need(entry);
    if (typeof value !== 'string') throw new DecodeError(`${this.text} is not text`);
    return value;
  }

  /** A map is merged into a map that is already there. */
  set(entry: Entry, value: Value): void {
    const key = this.keys.at(-1);
    if (isValueMap(value)) {
      const map = this.mapAt(entry, this.keys);
      const merged = new Map([...map.entries, ...value.entries].map((each) => [each.key, each]));
      map.entries.length = 0;
      for (const each of merged.values()) map.entries.push(each);
    } else if (key !== undefined) setAttribute(this.mapAt(entry, this.keys.slice(0, -1)).entries, key, value);
    else if (this.root === 'body') entry.log.body = value;
    else throw new DecodeError(`${this.root} can only be set to a map`);
  }

  /** Gives what was there. Throws DecodeError when nothing was. */
  remove(entry: Entry): Value {
    const value = this.need(entry);
    const holder = this.get(entry, this.keys.slice(0, -1));
    if (this.keys.length > 0 && isValueMap(holder))
      removeAttributes(holder.entries, ({ key }) => key === this.keys.at(-1));
    else if (this.root === 'body') entry.log.body = null;
    else return { entries: this.rootList(entry).splice(0) };
    return value;
  }

  private rootList(entry: Entry): Attribute[] {
    return this.root === 'resource' ? entry.resource : entry.log.attributes;
  }

  /** Makes the maps on the way that are missing. */
  private mapAt(entry: Entry, keys: string[]): ValueMap {
    const root = this.get(entry, []);
    let map: ValueMap = isValueMap(root) ? root : (entry.log.body = { entries: [] });
    for (const key of keys) {
      const found = getAttribute(map.entries, key);
      const inner = isValueMap(found) ? found : { entries: [] };
      setAttribute(map.entries, key, inner);
      map = inner;
    }
    return map;
  }
}

export const field = z.string().transform(compiled((text) => new Field(text)));

export const fixedValues = z
  .record(
    z.string(),
    z.string().refine((text) => !text.includes('EXPR('), 'EXPR() is not supported here'),
  )
  .default({});
