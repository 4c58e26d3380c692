/** Makes up the pod that a resource came from. */
import { createHash } from 'node:crypto';
import { getAttribute, serviceName } from '../../../otlp/attributes';
import type { Resource } from '../../../otlp/model';
import { WORKLOAD_KINDS } from '../../component/schema/surroundings';
import type { DescribedPod, Surroundings } from '../../component/schema/surroundings';
import type { K8sAttributesConfig } from './config';

export interface KubernetesObject {
  name: string;
  uid: string;
  labels: Record<string, string>;
  annotations: Record<string, string>;
}

export interface Pod extends KubernetesObject {
  ip: string;
  namespace: KubernetesObject;
  node: KubernetesObject;
  /** By kind. The last is the workload that a user would name. */
  owners: Map<string, KubernetesObject>;
  container: { name: string; id: string; image: string };
}

type Filter = K8sAttributesConfig['filter'];

/** Ids come from names, so they are the same in every run. */
export const digestOf = (text: string): string => createHash('sha256').update(text).digest('hex');
export const uidOf = (text: string): string =>
  digestOf(text).replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');

export function textOf({ attributes }: Resource, key: string): string | undefined {
  const value = getAttribute(attributes, key);
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** A reference that only the cluster could resolve stands for whatever the pod has. */
const resolved = (text: string): string | undefined => (text === '' || text.includes('${') ? undefined : text);

/** What a pod has to be like for the filter to let it through. */
function wantedBy({ namespace, node, labels, fields }: Filter): DescribedPod {
  const field = (name: string): string | undefined =>
    resolved(fields.find(({ key, op }) => key === name && op !== 'not-equals')?.value ?? '');
  const present = labels.filter(({ op }) => op !== 'not-equals' && op !== 'does-not-exist');
  return {
    namespace: resolved(namespace) ?? field('metadata.namespace'),
    node: resolved(node) ?? field('spec.nodeName'),
    labels: Object.fromEntries(present.map(({ key, value }) => [key, value || 'true'])),
  };
}

function descriptionFor(service: string, { pod, pods }: Surroundings): DescribedPod {
  const own = Object.hasOwn(pods, service) ? pods[service] : undefined;
  const merged: Record<string, unknown> = { ...pod };
  for (const [key, value] of Object.entries(own ?? {})) {
    merged[key] = typeof value === 'object' ? Object.assign({}, merged[key], value) : value;
  }
  return merged;
}

/** What the resource says of its pod comes first, then what the user says, and then what the filter looks for. */
export function podOf(resource: Resource, surroundings: Surroundings, filter: Filter): Pod {
  const service = serviceName(resource);
  const app =
    service
      .toLowerCase()
      .replace(/[^a-z\d]+/g, '-')
      .replace(/^-|-$/g, '') || 'app';
  const [described, wanted] = [descriptionFor(service, surroundings), wantedBy(filter)];
  const fill = (text: string): string => text.replaceAll('{service}', app);
  const fillAll = (texts: Record<string, string> = {}): Record<string, string> =>
    Object.fromEntries(Object.entries(texts).map(([key, text]) => [key, fill(text)]));
  const pick = (key: string, given: string | undefined, otherwise: string): string =>
    textOf(resource, key) ?? fill(given ?? otherwise);

  const namespace = pick('k8s.namespace.name', described.namespace ?? wanted.namespace, 'default');
  const node = pick('k8s.node.name', described.node ?? wanted.node, 'node-1');
  const kind =
    WORKLOAD_KINDS.findLast((each) => textOf(resource, `k8s.${each}.name`)) ?? described.kind ?? 'deployment';
  const workload = pick(`k8s.${kind}.name`, described.workload, app);
  const digest = digestOf(`${namespace}/${workload}`);
  const object = (
    type: string,
    name: string,
    labels?: Record<string, string>,
    annotations?: Record<string, string>,
  ): KubernetesObject => ({
    name,
    uid: textOf(resource, `k8s.${type}.uid`) ?? uidOf(`${type} ${type === 'node' ? '' : namespace} ${name}`),
    labels: fillAll(labels),
    annotations: fillAll(annotations),
  });

  const appLabels = { app: workload, 'app.kubernetes.io/name': workload };
  const labels = { ...appLabels, ...(described.labels ?? wanted.labels) };
  const owners = new Map<string, KubernetesObject>();
  if (kind === 'deployment')
    owners.set('replicaset', object('replicaset', `${workload}-${digest.slice(0, 10)}`, labels));
  if (kind === 'cronjob') owners.set('job', object('job', `${workload}-29000000`, labels));
  owners.set(
    kind,
    object(kind, workload, { ...appLabels, ...described.workload_labels }, described.workload_annotations),
  );
  const [controller] = owners.values();
  const name = pick(
    'k8s.pod.name',
    described.name,
    `${controller?.name}-${kind === 'statefulset' ? 0 : digest.slice(10, 15)}`,
  );
  const address = Buffer.from(digest, 'hex')
    .subarray(0, 2)
    .map((byte) => 1 + (byte % 254));

  return {
    ...object('pod', name, labels, described.annotations),
    ip: pick('k8s.pod.ip', described.ip, `10.244.${address.join('.')}`),
    namespace: object(
      'namespace',
      namespace,
      { 'kubernetes.io/metadata.name': namespace, ...described.namespace_labels },
      described.namespace_annotations,
    ),
    node: object(
      'node',
      node,
      { 'kubernetes.io/hostname': node, 'kubernetes.io/os': 'linux', ...described.node_labels },
      described.node_annotations,
    ),
    owners,
    container: {
      name: pick('k8s.container.name', described.container, workload),
      id: digestOf(`container ${namespace}/${name}`),
      image: fill(described.image ?? `registry.example.com/${workload}:1.0.0`),
    },
  };
}

/** Why the processor would not know of the pod. With `node_from_env_var`, the Collector is taken to be on its node. */
export function reasonToIgnore(pod: Pod, { filter, exclude }: K8sAttributesConfig): string | undefined {
  const differs = (wanted: string, actual: string): boolean => (resolved(wanted) ?? actual) !== actual;
  if (differs(filter.namespace, pod.namespace.name)) return 'filter::namespace leaves it out';
  if (!filter.node_from_env_var && differs(filter.node, pod.node.name)) return 'filter::node leaves it out';
  const labels = new Map(Object.entries(pod.labels));
  for (const { key, value, op } of filter.labels) {
    const holds = op.includes('exist') ? labels.has(key) : labels.get(key) === value;
    if (holds === op.includes('not')) return `filter::labels leaves it out, by ${key}`;
  }
  const fields = new Map([
    ['metadata.name', pod.name],
    ['metadata.namespace', pod.namespace.name],
    ['spec.nodeName', pod.node.name],
    ['status.podIP', pod.ip],
    ['status.phase', 'Running'],
  ]);
  for (const { key, value, op } of filter.fields) {
    const actual = fields.get(key);
    if (actual !== undefined && resolved(value) && (actual === value) === (op === 'not-equals'))
      return `filter::fields leaves it out, by ${key}`;
  }
  if (pod.annotations['opentelemetry.io/k8s-processor/ignore']?.trim().toLowerCase() === 'true')
    return 'an annotation says to ignore it';
  return exclude.pods.some((pattern) => pattern.test(pod.name)) ? 'exclude::pods names it' : undefined;
}
