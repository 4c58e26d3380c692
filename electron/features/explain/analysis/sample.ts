import type { Attribute, Value } from '../../../otlp/model';
import { isValueMap, valueText } from '../../../otlp/values';
import { attributeKey } from '../../../store/search/syntax/terms';

const LONGEST_VALUE = 500;
const DEEPEST_PATH = 4;

/** Stands for a value that no search could name, such as a very long one. It still shows that the key is there. */
export const UNNAMED = null;

/** For each value of a key, the members that have it. A member may be listed more than once. */
export type MembersByValue = Map<string | typeof UNNAMED, number[]>;

type Scope = 'attr' | 'resource';

interface KnownAttribute {
  values: MembersByValue;
  seenInList: number;
}

/** Which traces or log records have which values. They are its members, numbered from 0, the selected ones first. */
export class Sample {
  /** By the key as a search has it. */
  readonly keys = new Map<string, MembersByValue>();
  private readonly attributes = {
    attr: new Map<string, KnownAttribute>(),
    resource: new Map<string, KnownAttribute>(),
  };
  private lists = 0;

  constructor(
    readonly selectedCount: number,
    readonly restCount: number,
  ) {}

  addField(member: number, key: string, text: string): void {
    if (text !== '') addText(this.valuesOf(key), member, text);
  }

  addAttributes(member: number, attributes: Attribute[], scope: Scope = 'attr'): void {
    const list = ++this.lists;
    // Of a repeated key, the last value counts.
    for (const { key, value } of attributes.toReversed()) {
      if (scope === 'resource' && key === 'service.name') continue;
      const known = this.attribute(scope, key);
      if (known.seenInList === list) continue;
      known.seenInList = list;
      if (typeof value === 'object') this.addNested(member, scope, key, value, 0);
      else addText(known.values, member, String(value));
    }
  }

  /** As in a search, each element of an array counts, and a field of a map has a path. */
  private addNested(member: number, scope: Scope, key: string, value: Value, depth: number): void {
    if (depth > DEEPEST_PATH) return;
    if (Array.isArray(value)) {
      for (const item of value) this.addNested(member, scope, key, item, depth + 1);
    } else if (isValueMap(value)) {
      for (const entry of value.entries) this.addNested(member, scope, `${key}.${entry.key}`, entry.value, depth + 1);
    } else addText(this.attribute(scope, key).values, member, valueText(value));
  }

  private attribute(scope: Scope, key: string): KnownAttribute {
    let known = this.attributes[scope].get(key);
    if (!known)
      this.attributes[scope].set(key, (known = { values: this.valuesOf(attributeKey(key, scope)), seenInList: 0 }));
    return known;
  }

  private valuesOf(key: string): MembersByValue {
    let values = this.keys.get(key);
    if (!values) this.keys.set(key, (values = new Map() as MembersByValue));
    return values;
  }
}

function addText(values: MembersByValue, member: number, text: string): void {
  const value = text.length > LONGEST_VALUE ? UNNAMED : text;
  const members = values.get(value);
  if (!members) values.set(value, [member]);
  else if (members.at(-1) !== member) members.push(member);
}
