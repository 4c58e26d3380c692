/** What the connectors that derive metrics have in common. */
import { deepCopy } from '../../../otlp/clone';
import { newResource, newScope } from '../../../otlp/create';
import type { Attribute, Metric, ResourceGroup } from '../../../otlp/model';
import { valueJson } from '../../../otlp/values';

export function nowInNanos(): bigint {
  return BigInt(Date.now()) * 1_000_000n;
}

/** Equal for lists with the same keys and values in the same order. */
export function seriesKey(attributes: Attribute[]): string {
  return valueJson({ entries: attributes });
}

/** A copy that shares nothing with its sources, and so can be emitted. */
export function derivedGroup(attributes: Attribute[], scopeName: string, items: Metric[]): ResourceGroup<Metric> {
  const scopes = [{ scope: { ...newScope(), name: scopeName }, schemaUrl: '', items }];
  return deepCopy({ resource: { ...newResource(), attributes }, schemaUrl: '', scopes });
}
