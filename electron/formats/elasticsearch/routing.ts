/** Which mapping mode an item is written in, and which index or data stream it goes to. */
import { getAttribute } from '../../otlp/attributes';
import type { Attribute, Client, Resource, Scope, Signal } from '../../otlp/model';
import { attributeText, cutToBytes } from '../vendor-records/text';

export const MODES = ['otel', 'ecs', 'raw', 'none', 'bodymap'] as const;
export type Mode = (typeof MODES)[number];

const MODE_HEADER = 'x-elastic-mapping-mode';
const HINTS_KEY = 'elasticsearch.mapping.hints';
export const ID_KEY = 'elasticsearch.document_id';
export const PIPELINE_KEY = 'elasticsearch.ingest_pipeline';
const MODE_KEY = 'elastic.mapping.mode';
const INDEX_KEY = 'elasticsearch.index';
const MAX_NAME_BYTES = 100;

/** Attributes that steer the exporter, and say nothing of the item. */
export const STEERING_KEYS = new Set([
  ...['type', 'dataset', 'namespace'].map((part) => `data_stream.${part}`),
  ...[HINTS_KEY, ID_KEY, PIPELINE_KEY, MODE_KEY, INDEX_KEY],
]);

/** All that surrounds an item. */
export interface Origin {
  resource: Resource;
  resourceSchemaUrl: string;
  scope: Scope;
  scopeSchemaUrl: string;
  mode: Mode;
}

export interface Route {
  index: string;
  dataStream?: { type: string; dataset: string; namespace: string };
}

export interface RoutingOptions extends Record<`${Signal}_index`, string> {
  mapping: { mode?: Mode; allowed_modes: Mode[] };
  /** With `logstash_format`, the separator and the date. */
  indexSuffix: string;
}

export function hasHint(attributes: Attribute[], hint: string): boolean {
  const hints = getAttribute(attributes, HINTS_KEY);
  return Array.isArray(hints) && hints.includes(hint);
}

export const canonicalMode = (name: string): string => name.toLowerCase().replace(/^(no)?$/, 'none');

/** The scope's attribute comes before the request's header. Throws for a mode that is not allowed. */
export function modeOf(scope: Scope, client: Client | undefined, { mapping }: RoutingOptions): Mode {
  const asked = attributeText(scope.attributes, MODE_KEY) ?? client?.metadata.get(MODE_HEADER)?.[0];
  const name = asked === undefined ? (mapping.mode ?? 'otel') : canonicalMode(asked);
  const mode = mapping.allowed_modes.find((each) => each === name);
  if (!mode)
    throw new Error(`the mapping mode ${JSON.stringify(name)} is not one of ${mapping.allowed_modes.join(', ')}`);
  return mode;
}

const namePart = (text: string, suffix = ''): string =>
  cutToBytes(text.toLowerCase().replace(/[\\/*?"<>| ,#:]/g, '_'), MAX_NAME_BYTES - suffix.length) + suffix;

function dynamicRoute(signal: Signal, attributes: Attribute[], { resource, scope, mode }: Origin): Route {
  const nearest = (key: string): string | undefined =>
    attributeText(attributes, key) ?? attributeText(scope.attributes, key) ?? attributeText(resource.attributes, key);
  const index = nearest(INDEX_KEY);
  if (index !== undefined) return { index };
  const type = (mode === 'bodymap' && nearest('data_stream.type')) || signal;
  if (type !== signal && type !== 'metrics') throw new Error('data_stream.type must be logs or metrics');
  const named = nearest('data_stream.dataset') ?? /\/receiver\/(\w*receiver)/.exec(scope.name)?.[1] ?? 'generic';
  const dataset = namePart(named.replaceAll('-', '_'), mode === 'otel' ? '.otel' : '');
  const namespace = namePart(nearest('data_stream.namespace') ?? 'default');
  return { index: `${type}-${dataset}-${namespace}`, dataStream: { type, dataset, namespace } };
}

export function routeOf(signal: Signal, attributes: Attribute[], origin: Origin, options: RoutingOptions): Route {
  const index = options[`${signal}_index`];
  const route = index ? { index } : dynamicRoute(signal, attributes, origin);
  return options.indexSuffix ? { index: route.index + options.indexSuffix } : route;
}
