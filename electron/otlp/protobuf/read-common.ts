import { newResource, newScope } from '../create';
import { checkValueDepth } from '../limits';
import type { Attribute, EntityRef, Resource, ResourceGroup, Scope, ScopeGroup, Value } from '../model';
import { ATTRIBUTE, ENTITY_REF, LIST, REQUEST, RESOURCE, RESOURCE_GROUP, SCOPE, SCOPE_GROUP, VALUE } from './fields';
import type { WireReader } from './wire-reader';

export function readValue(reader: WireReader, depth = 0): Value {
  let value: Value = null;
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === VALUE.string) value = reader.string();
    else if (tag === VALUE.bool) value = reader.bool();
    else if (tag === VALUE.int) value = reader.int64();
    else if (tag === VALUE.double) value = reader.double();
    else if (tag === VALUE.array) value = reader.message(readArray, depth + 1);
    else if (tag === VALUE.map) value = { entries: reader.message(readEntries, depth + 1) };
    else if (tag === VALUE.bytes) value = reader.bytes();
    else reader.skip(tag);
  }
  return value;
}

function readArray(reader: WireReader, depth: number): Value[] {
  return readList(reader, readValue, depth);
}

function readEntries(reader: WireReader, depth: number): Attribute[] {
  return readList(reader, readAttribute, depth);
}

/** Reads a message whose one field is a repeated message. */
function readList<T>(reader: WireReader, read: (reader: WireReader, depth: number) => T, depth: number): T[] {
  checkValueDepth(depth);
  const list: T[] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === LIST.values) reader.append(list, reader.message(read, depth));
    else reader.skip(tag);
  }
  return list;
}

export function readAttribute(reader: WireReader, depth: number): Attribute {
  let key = '';
  let value: Value = null;
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === ATTRIBUTE.key) key = reader.string();
    else if (tag === ATTRIBUTE.value) value = reader.message(readValue, depth);
    else reader.skip(tag);
  }
  return { key, value };
}

function readEntityRef(reader: WireReader): EntityRef {
  const ref: EntityRef = { schemaUrl: '', type: '', idKeys: [], descriptionKeys: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === ENTITY_REF.schemaUrl) ref.schemaUrl = reader.string();
    else if (tag === ENTITY_REF.type) ref.type = reader.string();
    else if (tag === ENTITY_REF.idKeys) reader.append(ref.idKeys, reader.string());
    else if (tag === ENTITY_REF.descriptionKeys) reader.append(ref.descriptionKeys, reader.string());
    else reader.skip(tag);
  }
  return ref;
}

function readResource(reader: WireReader): Resource {
  const resource = newResource();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === RESOURCE.attributes) reader.append(resource.attributes, reader.message(readAttribute));
    else if (tag === RESOURCE.droppedAttributesCount) resource.droppedAttributesCount = reader.uint32();
    else if (tag === RESOURCE.entityRefs) resource.entityRefs.push(reader.record(readEntityRef));
    else reader.skip(tag);
  }
  return resource;
}

function readScope(reader: WireReader): Scope {
  const scope = newScope();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === SCOPE.name) scope.name = reader.string();
    else if (tag === SCOPE.version) scope.version = reader.string();
    else if (tag === SCOPE.attributes) reader.append(scope.attributes, reader.message(readAttribute));
    else if (tag === SCOPE.droppedAttributesCount) scope.droppedAttributesCount = reader.uint32();
    else reader.skip(tag);
  }
  return scope;
}

function readScopeGroup<T>(reader: WireReader, readItem: (reader: WireReader) => T): ScopeGroup<T> {
  const group: ScopeGroup<T> = { scope: newScope(), schemaUrl: '', items: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === SCOPE_GROUP.scope) group.scope = reader.message(readScope);
    else if (tag === SCOPE_GROUP.items) group.items.push(reader.record(readItem));
    else if (tag === SCOPE_GROUP.schemaUrl) group.schemaUrl = reader.string();
    else reader.skip(tag);
  }
  return group;
}

function readResourceGroup<T>(reader: WireReader, readItem: (reader: WireReader) => T): ResourceGroup<T> {
  const group: ResourceGroup<T> = { resource: newResource(), schemaUrl: '', scopes: [] };
  const libraries: ScopeGroup<T>[] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === RESOURCE_GROUP.resource) group.resource = reader.message(readResource);
    else if (tag === RESOURCE_GROUP.scopes) group.scopes.push(reader.record(() => readScopeGroup(reader, readItem)));
    else if (tag === RESOURCE_GROUP.schemaUrl) group.schemaUrl = reader.string();
    else if (tag === RESOURCE_GROUP.libraries) libraries.push(reader.record(() => readScopeGroup(reader, readItem)));
    else reader.skip(tag);
  }
  // A sender may fill both lists with the same items, for the sake of old receivers.
  if (group.scopes.length === 0) group.scopes = libraries;
  return group;
}

/** The three signals' requests differ only in their innermost items. */
export function readRequest<T>(reader: WireReader, readItem: (reader: WireReader) => T): ResourceGroup<T>[] {
  const groups: ResourceGroup<T>[] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === REQUEST.resources) groups.push(reader.record(() => readResourceGroup(reader, readItem)));
    else reader.skip(tag);
  }
  return groups;
}
