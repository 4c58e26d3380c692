import { distinctAttributes } from '../../otlp/attributes';
import type { Attribute, Attributed, Value } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import type { Source } from '../../store/rows/source-rows';
import type { AttributesView, AttributeView, SourceView, ValueView } from './contract';

export function valueView(value: Value): ValueView {
  if (value === null) return { type: 'empty' };
  if (typeof value === 'string') return { type: 'string', text: value };
  if (typeof value === 'bigint') return { type: 'int', text: String(value) };
  if (typeof value === 'boolean') return { type: 'bool', text: String(value) };
  if (typeof value === 'number') return { type: 'double', text: doubleText(value) };
  if (value instanceof Uint8Array) return { type: 'bytes', text: valueText(value) };
  if (Array.isArray(value)) return { type: 'array', items: value.map(valueView) };
  return { type: 'map', entries: attributeViews(value.entries) };
}

/** `1.0`, so that a double is not mistaken for an integer. */
export function doubleText(value: number): string {
  const text = Object.is(value, -0) ? '-0' : String(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

export function attributeViews(attributes: Attribute[]): AttributeView[] {
  return distinctAttributes(attributes).map(({ key, value }) => ({ key, value: valueView(value) }));
}

export function attributesView({ attributes, droppedAttributesCount }: Attributed): AttributesView {
  return { attributes: attributeViews(attributes), droppedAttributesCount };
}

export function sourceView({
  service,
  pipeline,
  resource,
  resourceSchemaUrl,
  scope,
  scopeSchemaUrl,
}: Source): SourceView {
  return {
    service,
    pipeline,
    resource: { ...attributesView(resource), schemaUrl: resourceSchemaUrl },
    scope: { ...attributesView(scope), name: scope.name, version: scope.version, schemaUrl: scopeSchemaUrl },
  };
}
