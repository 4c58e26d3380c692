/** Texts that are equal just when the Collector takes two things for the same. */
import type { Attribute, Metric, Resource, Scope, Value } from '../../otlp/model';
import { isValueMap, valueJson } from '../../otlp/values';

/** The order of a map's keys does not count, and a value's type does: 1, 1.0 and "1" all differ. */
export function valueIdentity(value: Value): string {
  if (isValueMap(value)) return attributesIdentity(value.entries);
  if (Array.isArray(value)) return `[${value.map(valueIdentity).join()}]`;
  return (typeof value).slice(0, 2) + valueJson(value);
}

export function attributesIdentity(attributes: Attribute[]): string {
  return `{${attributes
    .map(({ key, value }) => JSON.stringify(key) + valueIdentity(value))
    .sort()
    .join()}}`;
}

export function scopeIdentity({ name, version, attributes }: Scope): string {
  return JSON.stringify([name, version]) + attributesIdentity(attributes);
}

/** With the identity of a point's attributes after it, that of a stream. */
export function metricIdentity({ name, unit, data }: Metric, resource: Resource, scope: Scope): string {
  const kind = [
    name,
    unit,
    data.type,
    'temporality' in data && data.temporality,
    'isMonotonic' in data && data.isMonotonic,
  ];
  return attributesIdentity(resource.attributes) + scopeIdentity(scope) + JSON.stringify(kind);
}
