import type { Attribute, EntityRef, Resource, ResourceGroup, Scope, ScopeGroup, Value } from '../model';
import { ATTRIBUTE, ENTITY_REF, LIST, REQUEST, RESOURCE, RESOURCE_GROUP, SCOPE, SCOPE_GROUP, VALUE } from './fields';
import type { WireWriter } from './wire-writer';

export function writeValue(writer: WireWriter, value: Value): void {
  if (typeof value === 'string') writer.string(VALUE.string, value, true);
  else if (typeof value === 'boolean') writer.bool(VALUE.bool, value, true);
  else if (typeof value === 'bigint') writer.int64(VALUE.int, value, true);
  else if (typeof value === 'number') writer.optionalDouble(VALUE.double, value);
  else if (Array.isArray(value))
    writer.message(VALUE.array, () => writer.messages(LIST.values, writeValue, value), undefined);
  else if (value instanceof Uint8Array) writer.bytes(VALUE.bytes, value);
  else if (value !== null)
    writer.message(VALUE.map, () => writer.messages(LIST.values, writeAttribute, value.entries), undefined);
}

export function writeAttribute(writer: WireWriter, { key, value }: Attribute): void {
  writer.string(ATTRIBUTE.key, key);
  writer.message(ATTRIBUTE.value, writeValue, value);
}

function writeEntityRef(writer: WireWriter, ref: EntityRef): void {
  writer.string(ENTITY_REF.schemaUrl, ref.schemaUrl);
  writer.string(ENTITY_REF.type, ref.type);
  for (const key of ref.idKeys) writer.string(ENTITY_REF.idKeys, key, true);
  for (const key of ref.descriptionKeys) writer.string(ENTITY_REF.descriptionKeys, key, true);
}

function writeResource(writer: WireWriter, resource: Resource): void {
  writer.messages(RESOURCE.attributes, writeAttribute, resource.attributes);
  writer.uint32(RESOURCE.droppedAttributesCount, resource.droppedAttributesCount);
  writer.messages(RESOURCE.entityRefs, writeEntityRef, resource.entityRefs);
}

function writeScope(writer: WireWriter, scope: Scope): void {
  writer.string(SCOPE.name, scope.name);
  writer.string(SCOPE.version, scope.version);
  writer.messages(SCOPE.attributes, writeAttribute, scope.attributes);
  writer.uint32(SCOPE.droppedAttributesCount, scope.droppedAttributesCount);
}

export function writeRequest<T>(
  writer: WireWriter,
  groups: ResourceGroup<T>[],
  writeItem: (writer: WireWriter, item: T) => void,
): void {
  const writeScopeGroup = (_: WireWriter, group: ScopeGroup<T>): void => {
    writer.message(SCOPE_GROUP.scope, writeScope, group.scope);
    writer.messages(SCOPE_GROUP.items, writeItem, group.items);
    writer.string(SCOPE_GROUP.schemaUrl, group.schemaUrl);
  };
  const writeResourceGroup = (_: WireWriter, group: ResourceGroup<T>): void => {
    writer.message(RESOURCE_GROUP.resource, writeResource, group.resource);
    writer.messages(RESOURCE_GROUP.scopes, writeScopeGroup, group.scopes);
    writer.string(RESOURCE_GROUP.schemaUrl, group.schemaUrl);
  };
  writer.messages(REQUEST.resources, writeResourceGroup, groups);
}
