import { newResource, newScope } from '../create';
import { checkValueDepth } from '../limits';
import type { Attribute, EntityRef, Resource, ResourceGroup, Scope, ScopeGroup, Value } from '../model';
import type { WireReader } from './wire-reader';

/** Field 1000, where OTLP 0.15 moved `instrumentation_library_*`. Its messages are laid out as a scope's are. */
export const LIBRARY_GROUP_TAG = 0o17502;

export function readValue(reader: WireReader, depth = 0): Value {
  let value: Value = null;
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) value = reader.string();
    else if (tag === 0o20) value = reader.bool();
    else if (tag === 0o30) value = reader.int64();
    else if (tag === 0o41) value = reader.double();
    else if (tag === 0o52) value = reader.message(readArray, depth + 1);
    else if (tag === 0o62) value = { entries: reader.message(readEntries, depth + 1) };
    else if (tag === 0o72) value = reader.bytes();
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

/** Reads a message whose one field, number 1, is a repeated message. */
function readList<T>(reader: WireReader, read: (reader: WireReader, depth: number) => T, depth: number): T[] {
  checkValueDepth(depth);
  const list: T[] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) reader.append(list, reader.message(read, depth));
    else reader.skip(tag);
  }
  return list;
}

export function readAttribute(reader: WireReader, depth: number): Attribute {
  let key = '';
  let value: Value = null;
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) key = reader.string();
    else if (tag === 0o22) value = reader.message(readValue, depth);
    else reader.skip(tag);
  }
  return { key, value };
}

function readEntityRef(reader: WireReader): EntityRef {
  const ref: EntityRef = { schemaUrl: '', type: '', idKeys: [], descriptionKeys: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) ref.schemaUrl = reader.string();
    else if (tag === 0o22) ref.type = reader.string();
    else if (tag === 0o32) reader.append(ref.idKeys, reader.string());
    else if (tag === 0o42) reader.append(ref.descriptionKeys, reader.string());
    else reader.skip(tag);
  }
  return ref;
}

function readResource(reader: WireReader): Resource {
  const resource = newResource();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) reader.append(resource.attributes, reader.message(readAttribute));
    else if (tag === 0o20) resource.droppedAttributesCount = reader.uint32();
    else if (tag === 0o32) resource.entityRefs.push(reader.record(readEntityRef));
    else reader.skip(tag);
  }
  return resource;
}

function readScope(reader: WireReader): Scope {
  const scope = newScope();
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) scope.name = reader.string();
    else if (tag === 0o22) scope.version = reader.string();
    else if (tag === 0o32) reader.append(scope.attributes, reader.message(readAttribute));
    else if (tag === 0o40) scope.droppedAttributesCount = reader.uint32();
    else reader.skip(tag);
  }
  return scope;
}

function readScopeGroup<T>(reader: WireReader, readItem: (reader: WireReader) => T): ScopeGroup<T> {
  const group: ScopeGroup<T> = { scope: newScope(), schemaUrl: '', items: [] };
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) group.scope = reader.message(readScope);
    else if (tag === 0o22) group.items.push(reader.record(readItem));
    else if (tag === 0o32) group.schemaUrl = reader.string();
    else reader.skip(tag);
  }
  return group;
}

function readResourceGroup<T>(reader: WireReader, readItem: (reader: WireReader) => T): ResourceGroup<T> {
  const group: ResourceGroup<T> = { resource: newResource(), schemaUrl: '', scopes: [] };
  const libraries: ScopeGroup<T>[] = [];
  while (reader.hasMore()) {
    const tag = reader.uint32();
    if (tag === 0o12) group.resource = reader.message(readResource);
    else if (tag === 0o22) group.scopes.push(reader.record(() => readScopeGroup(reader, readItem)));
    else if (tag === 0o32) group.schemaUrl = reader.string();
    else if (tag === LIBRARY_GROUP_TAG) libraries.push(reader.record(() => readScopeGroup(reader, readItem)));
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
    if (tag === 0o12) groups.push(reader.record(() => readResourceGroup(reader, readItem)));
    else reader.skip(tag);
  }
  return groups;
}
