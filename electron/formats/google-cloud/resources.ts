/** A resource as one of Google's monitored resources, and as labels. */
import { collectorText } from '../../otlp/collector-text';
import type { Attribute, Resource, Scope } from '../../otlp/model';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { attributeText } from '../vendor-records/text';

export const SERVICE_KEYS = ['service.name', 'service.namespace', 'service.instance.id'];

const location = ['cloud.availability_zone', 'cloud.region'];
const CLUSTER = { location, cluster_name: ['k8s.cluster.name'] };
const POD = { ...CLUSTER, namespace_name: ['k8s.namespace.name'], pod_name: ['k8s.pod.name'] };
const APP_ENGINE = { location, module_id: ['faas.name'], version_id: ['faas.version'] };
const BARE_METAL = 'baremetalsolution.googleapis.com/Instance';

/** For each type, its labels, each with the attributes that it may come from. */
const LABELS = {
  gce_instance: { zone: ['cloud.availability_zone'], instance_id: ['host.id'] },
  aws_ec2_instance: { instance_id: ['host.id'], region: location, aws_account: ['cloud.account.id'] },
  [BARE_METAL]: { location: ['cloud.region'], instance_id: ['host.id'] },
  gae_app: APP_ENGINE,
  gae_instance: { ...APP_ENGINE, instance_id: ['faas.instance'] },
  k8s_cluster: CLUSTER,
  k8s_node: { ...CLUSTER, node_name: ['k8s.node.name'] },
  k8s_pod: POD,
  k8s_container: { ...POD, container_name: ['k8s.container.name'] },
  generic_task: {
    location,
    namespace: ['service.namespace'],
    job: ['service.name', 'faas.name'],
    task_id: ['service.instance.id', 'faas.instance'],
  },
  generic_node: { location, namespace: ['service.namespace'], node_id: ['host.id', 'host.name'] },
};

export interface MonitoredResource {
  type: keyof typeof LABELS;
  labels: Record<string, string>;
}

export interface ResourceLabelOptions {
  service_resource_labels: boolean;
  resource_filters: { prefix: string; regex?: { test(text: string): boolean } }[];
}

function typeOf(attributes: Attribute[], isForLogs: boolean): MonitoredResource['type'] {
  const has = (...keys: string[]): boolean => keys.every((key) => attributes.some((each) => each.key === key));
  const platform = attributeText(attributes, 'cloud.platform');
  if (platform === 'gcp_app_engine') return isForLogs ? 'gae_app' : 'gae_instance';
  if (platform === 'gcp_compute_engine') return 'gce_instance';
  if (platform === 'aws_ec2') return 'aws_ec2_instance';
  if (platform === 'gcp_bare_metal_solution') return BARE_METAL;
  if (has('k8s.cluster.name')) {
    if (has('k8s.container.name')) return 'k8s_container';
    if (has('k8s.pod.name')) return 'k8s_pod';
    return has('k8s.node.name') ? 'k8s_node' : 'k8s_cluster';
  }
  const isTask = has('service.name', 'service.instance.id') || has('faas.name', 'faas.instance');
  return isTask ? 'generic_task' : 'generic_node';
}

/** `origins` says which label each attribute became. */
export function monitoredResource(
  { attributes }: Resource,
  isForLogs = false,
): { monitored: MonitoredResource; origins: Map<string, string> } {
  const type = typeOf(attributes, isForLogs);
  const labels: Record<string, string> = {};
  const origins = new Map<string, string>();
  for (const [label, keys] of Object.entries(LABELS[type])) {
    const present = keys
      .map((key) => ({ key, text: attributeText(attributes, key) ?? '' }))
      .filter(({ text }) => text !== '');
    const chosen = present.find(({ text }) => !text.startsWith('unknown_service')) ?? present.at(-1);
    labels[label] = chosen?.text ?? (label === 'location' && type.startsWith('generic_') ? 'global' : '');
    if (chosen) origins.set(chosen.key, label);
  }
  return { monitored: { type, labels }, origins };
}

/** The monitored resource of a log entry or a time series, and the attributes that become its own labels. */
export function splitResource(
  resource: Resource,
  options: ResourceLabelOptions,
  isForLogs: boolean,
  notes?: MappingNotes,
): { monitored: MonitoredResource; labelled: Attribute[] } {
  const { monitored, origins } = monitoredResource(resource, isForLogs);
  const labelled = resource.attributes.filter(({ key, value }) => {
    const isLabel =
      options.service_resource_labels && SERVICE_KEYS.includes(key)
        ? collectorText(value) !== ''
        : options.resource_filters.some(({ prefix, regex }) => key.startsWith(prefix) && (regex?.test(key) ?? true));
    const label = origins.get(key);
    if (label) notes?.renamed(attributePath(key, 'resource'), `resource.labels.${label}`);
    else if (!isLabel) notes?.lost(attributePath(key, 'resource'), 'resource_filters does not name it');
    return isLabel;
  });
  return { monitored, labelled };
}

export function scopeLabels({ name, version }: Scope): Attribute[] {
  return [
    { key: 'instrumentation_source', value: name },
    { key: 'instrumentation_version', value: version },
  ].filter(({ value }) => value !== '');
}

/** Of two with the same key, the later counts. */
export const toLabels = (attributes: Attribute[]): Record<string, string> =>
  Object.fromEntries(attributes.map(({ key, value }) => [key, collectorText(value)]));

export const labelKey = (key: string): string => key.replace(/[^\p{L}\p{Nd}]/gu, '_').replace(/^\d/, 'key_$&');

/** Cloud Monitoring, unlike Logging, takes only letters, digits and `_` in a key. */
export const metricLabels = (attributes: Attribute[]): Record<string, string> =>
  toLabels(attributes.map(({ key, value }) => ({ key: labelKey(key), value })));
