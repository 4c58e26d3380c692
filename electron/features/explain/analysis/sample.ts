import { distinctAttributes } from '../../../otlp/attributes';
import type { Attribute, Value } from '../../../otlp/model';
import { isValueMap, valueText } from '../../../otlp/values';
import { attributeKey } from '../../../store/search/syntax/terms';

const LONGEST_VALUE = 500;
const DEEPEST_PATH = 4;

/** Stands for a value that no search could name, such as a very long one. It still shows that the key is there. */
export const UNNAMED = null;

/** For each value of a key, the members that have it. A member may be listed more than once. */
export type MembersByValue = Map<string | typeof UNNAMED, number[]>;

/** Which traces or log records have which values. They are its members, numbered from 0, the selected ones first. */
export class Sample {
  /** By the key as a search has it. */
  readonly keys = new Map<string, MembersByValue>();
  private readonly attributes = new Map<string, MembersByValue>();

  constructor(
    readonly selectedCount: number,
    readonly restCount: number,
  ) {}

  addField(member: number, key: string, text: string): void {
    if (text !== '') addText(this.valuesOf(key), member, text);
  }

  addAttributes(member: number, attributes: Attribute[], scope: 'attr' | 'resource' = 'attr'): void {
    for (const { key, value } of distinctAttributes(attributes)) {
      if (scope === 'attr' || key !== 'service.name') this.addValue(member, scope, key, value, 0);
    }
  }

  /** As in a search, each element of an array counts, and a field of a map has a path. */
  private addValue(member: number, scope: 'attr' | 'resource', key: string, value: Value, depth: number): void {
    if (depth > DEEPEST_PATH) return;
    if (Array.isArray(value)) {
      for (const item of value) this.addValue(member, scope, key, item, depth + 1);
    } else if (isValueMap(value)) {
      for (const entry of value.entries) this.addValue(member, scope, `${key}.${entry.key}`, entry.value, depth + 1);
    } else {
      let values = scope === 'attr' ? this.attributes.get(key) : undefined;
      if (!values) values = this.valuesOf(attributeKey(key, scope));
      if (scope === 'attr') this.attributes.set(key, values);
      addText(values, member, valueText(value));
    }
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
