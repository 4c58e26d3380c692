import type { Condition, Term } from '../../../store/search/syntax/terms';
import { fieldOf } from '../../../store/search/syntax/terms';
import type { Trait } from '../contract';

export type IsNamed = (trait: Pick<Trait, 'key' | 'value'>) => boolean;

function leavesOf(condition: Condition): Condition[] {
  if ('terms' in condition) return condition.terms.flatMap(leavesOf);
  if (condition.type === 'readings') return condition.readings.flatMap(leavesOf);
  if (condition.type === 'relation') return [condition.upper, condition.lower].flatMap(leavesOf);
  return [condition];
}

/** Tells what only repeats the selection: a field that it names, or a value that holds one of its words. */
export function namedBy(selection: Term[]): IsNamed {
  const leaves = selection.flatMap(leavesOf);
  const keys = new Set(leaves.flatMap((leaf) => ('field' in leaf ? leaf.field.key : [])));
  if (keys.has('service.name')) keys.add('service');
  const words = leaves.flatMap((leaf) => (leaf.type === 'text' && leaf.text !== '' ? leaf.text.toLowerCase() : []));
  return ({ key, value }) => keys.has(fieldOf(key).key) || words.some((word) => value.toLowerCase().includes(word));
}
