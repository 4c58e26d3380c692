import { checkValueDepth } from '../limits';
import type { Attribute, Attributed, Resource, ResourceGroup, Scope, Value } from '../model';
import { EARLY_LOGS_KEY } from './envelope';
import type { EnvelopeKeys } from './envelope';
import type { JsonFields } from './json-fields';

export function readValue(json: JsonFields, depth = 0): Value {
  if (json.has('stringValue')) return json.string('stringValue');
  if (json.has('intValue')) return json.int64('intValue');
  if (json.has('boolValue')) return json.bool('boolValue');
  if (json.has('doubleValue')) return json.double('doubleValue');
  if (json.has('bytesValue')) return json.bytes('bytesValue');
  if (!json.has('arrayValue') && !json.has('kvlistValue')) return null;
  checkValueDepth(depth + 1);
  if (json.has('arrayValue')) return json.child('arrayValue').list('values', (item) => readValue(item, depth + 1));
  return { entries: readAttributes(json.child('kvlistValue'), 'values', depth + 1) };
}

export function readAttributes(json: JsonFields, key = 'attributes', depth = 0): Attribute[] {
  return json.list(key, (entry) => ({ key: entry.string('key'), value: readValue(entry.child('value'), depth) }));
}

export function readAttributed(json: JsonFields): Attributed {
  return { attributes: readAttributes(json), droppedAttributesCount: json.uint32('droppedAttributesCount') };
}

function readResource(json: JsonFields): Resource {
  return {
    ...readAttributed(json),
    entityRefs: json.records('entityRefs', (ref) => ({
      schemaUrl: ref.string('schemaUrl'),
      type: ref.string('type'),
      idKeys: ref.strings('idKeys'),
      descriptionKeys: ref.strings('descriptionKeys'),
    })),
  };
}

function readScope(json: JsonFields): Scope {
  return { name: json.string('name'), version: json.string('version'), ...readAttributed(json) };
}

export function readRequest<T>(
  json: JsonFields,
  keys: EnvelopeKeys,
  readItem: (json: JsonFields) => T,
): ResourceGroup<T>[] {
  return json.records(keys.resources, (group) => ({
    resource: readResource(group.child('resource')),
    schemaUrl: group.string('schemaUrl'),
    // A sender may fill both lists with the same items, for the sake of old receivers.
    scopes: group.records(group.isEmptyList(keys.scopes) ? keys.libraries : keys.scopes, (scoped) => ({
      scope: readScope(scoped.child(scoped.has('scope') ? 'scope' : 'instrumentationLibrary')),
      schemaUrl: scoped.string('schemaUrl'),
      items: scoped.records(
        keys.items === 'logRecords' && !scoped.has(keys.items) ? EARLY_LOGS_KEY : keys.items,
        readItem,
      ),
    })),
  }));
}
