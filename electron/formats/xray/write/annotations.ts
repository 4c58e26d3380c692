/** What is left of the attributes: annotations, which X-Ray searches, and metadata, which it only shows. */
import { isJsonObject } from '../../../otlp/json/json-fields';
import { parseTypedJson } from '../../../otlp/json/parse-exact';
import type { Value } from '../../../otlp/model';
import { attributePath, type MappingNotes } from '../../mapping-notes';
import { untypedAttributes } from '../../untyped-json';
import { plainAttributes, unlessEmpty } from '../../vendor-records/attributes';
import { plainValue, type Json } from '../../vendor-records/json';
import { textOf, type Unplaced } from './unplaced';

export const RESOURCE_PREFIX = 'otel.resource.';
const METADATA_PREFIX = 'aws.xray.metadata.';
const ANNOTATION_LIST = 'aws.xray.annotations';
const NOT_SEARCHED = 'which X-Ray does not search. See indexed_attributes.';

export interface Indexing {
  indexed_attributes: string[];
  index_all_attributes: boolean;
}

type Values = Map<string, Json>;

function objectIn(value: Value): Values | undefined {
  try {
    const raw = typeof value === 'string' && parseTypedJson(value);
    return isJsonObject(raw) ? (plainAttributes(untypedAttributes(raw)) ?? new Map()) : undefined;
  } catch {
    return undefined;
  }
}

/** `resource` is left out for a subsegment. */
export function annotationsOf(
  attributes: Unplaced,
  resource: Unplaced | undefined,
  { indexed_attributes, index_all_attributes }: Indexing,
  notes: MappingNotes | undefined,
): { annotations: Values | undefined; metadata: Map<string, Values> | undefined } {
  const annotations: Values = new Map();
  const defaults: Values = new Map();
  const metadata = new Map<string, Values>();
  const indexed = new Set(indexed_attributes);
  const listed = attributes.all.get(ANNOTATION_LIST);
  if (Array.isArray(listed)) {
    for (const key of listed) indexed.add(textOf(key) ?? '');
    attributes.remove([ANNOTATION_LIST]);
    attributes.placeValue('the choice of annotations', ANNOTATION_LIST);
  }
  const isIndexed = (key: string): boolean => index_all_attributes || indexed.has(key);

  function annotate(key: string, value: Value, from: string): void {
    const name = key.replace(/[^A-Za-z\d.]/gu, '_');
    annotations.set(name, plainValue(value));
    notes?.renamed(from, `annotations.${name}`);
  }

  for (const [own, value] of resource?.all ?? []) {
    const [key, from] = [RESOURCE_PREFIX + own, attributePath(own, 'resource')];
    if (value === null) notes?.lost(from, 'It has no value.');
    else if (isIndexed(key) && typeof value !== 'object') annotate(key, value, from);
    else {
      defaults.set(key, plainValue(value));
      notes?.changed(from, `Goes after "${RESOURCE_PREFIX}" in metadata, ${NOT_SEARCHED}`);
    }
  }
  for (const [key, value] of attributes.all) {
    const from = attributePath(key);
    const nested = key.startsWith(METADATA_PREFIX) && objectIn(value);
    if (!attributes.rest.has(key) && !indexed_attributes.includes(key)) {
      if (!attributes.placed.has(key))
        notes?.lost(from, 'It is kept out of the metadata, and no field of this segment takes it.');
    } else if (value === null) notes?.lost(from, 'It has no value.');
    else if (isIndexed(key)) {
      if (typeof value === 'object') notes?.lost(from, 'An annotation holds only a string, a number or a boolean.');
      else annotate(key, value, from);
    } else if (nested) {
      const namespace = key.slice(METADATA_PREFIX.length);
      if (namespace.toLowerCase() === 'default') for (const [name, each] of nested) defaults.set(name, each);
      else metadata.set(namespace, nested);
      notes?.renamed(from, `metadata.${namespace}`);
    } else {
      defaults.set(key, plainValue(value));
      notes?.changed(from, `Goes in metadata, ${NOT_SEARCHED}`);
    }
  }
  if (defaults.size > 0) metadata.set('default', defaults);
  return { annotations: unlessEmpty(annotations), metadata: unlessEmpty(metadata) };
}
