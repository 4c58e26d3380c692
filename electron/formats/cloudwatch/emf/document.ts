/** One log event of the embedded metric format: the values that share their labels and their time. */
import { parseTypedJson } from '../../../otlp/json/parse-exact';
import { unlessEmpty } from '../../vendor-records/attributes';
import { plainValue, writeJson, type Json } from '../../vendor-records/json';
import { untypedValue } from '../../untyped-json';
import type { LogStream } from '../log-events';
import type { Labels } from '../placeholders';

export interface DocumentOptions {
  version: '0' | '1';
  parse_json_encoded_attr_values: string[];
}

export interface EmfMetric {
  value: Json;
  unit: string;
  dimensions: string[][];
}

export interface EmfDocument extends LogStream {
  namespace: string;
  timestamp: number;
  labels: Labels;
  storageResolution: number;
  prometheusType: string | undefined;
  metrics: Map<string, EmfMetric>;
  sources: object[];
}

/** The `kubernetes` label that Container Insights expects of a pod or container on Fargate. */
export function kubernetesLabel(labels: Labels): string {
  const objectOf = (fields: Record<string, string>): Map<string, Json> =>
    new Map(
      Object.entries(fields).flatMap(([field, label]) => (labels.get(label) ? [[field, labels.get(label)]] : [])),
    );
  const own = objectOf({
    container_name: 'container',
    host: 'NodeName',
    namespace_name: 'Namespace',
    pod_id: 'PodId',
    pod_name: 'PodName',
    service_name: 'Service',
  });
  own.set('docker', unlessEmpty(objectOf({ container_id: 'container_id' })));
  own.set('labels', unlessEmpty(objectOf({ app: 'app', 'pod-template-hash': 'pod-template-hash' })));
  own.set('pod_owners', unlessEmpty(objectOf({ owner_kind: 'owner_kind', owner_name: 'owner_name' })));
  return writeJson(own);
}

function decoded(text: string): Json {
  try {
    return plainValue(untypedValue(parseTypedJson(text)));
  } catch {
    return text;
  }
}

/** Metrics with the same dimensions share a directive. */
function directivesOf({ namespace, metrics, storageResolution }: EmfDocument): Json[] {
  const directives = new Map<string, { Namespace: string; Dimensions: string[][]; Metrics: Json[] }>();
  for (const [name, { unit, dimensions }] of metrics) {
    if (dimensions.length === 0) continue;
    const key = JSON.stringify(dimensions);
    const directive = directives.get(key) ?? { Namespace: namespace, Dimensions: dimensions, Metrics: [] };
    directive.Metrics.push({ Name: name, Unit: unit || undefined, StorageResolution: storageResolution });
    directives.set(key, directive);
  }
  return [...directives.values()];
}

export function emfText(document: EmfDocument, { version, parse_json_encoded_attr_values }: DocumentOptions): string {
  const fields = new Map<string, Json>();
  for (const [name, text] of document.labels)
    fields.set(name, parse_json_encoded_attr_values.includes(name) ? decoded(text) : text);
  for (const [name, { value }] of document.metrics) fields.set(name, value);
  if (document.prometheusType) fields.set('prom_metric_type', document.prometheusType);
  const directives = directivesOf(document);
  if (version === '0') {
    fields.set('Version', version).set('Timestamp', String(document.timestamp));
    if (directives.length > 0) fields.set('CloudWatchMetrics', directives);
  } else if (directives.length > 0) {
    fields.set('Version', version).set('_aws', { CloudWatchMetrics: directives, Timestamp: document.timestamp });
  }
  return writeJson(fields);
}
