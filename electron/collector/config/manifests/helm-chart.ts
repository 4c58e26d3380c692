/** What the `opentelemetry-collector` chart adds to a config: its defaults, and the components of its presets. */
import type { Origin } from '../problems';
import { merge } from '../resolve/merge';
import { entriesOf, nested, nodeAt } from '../tree';
import type { ConfigNode, Scalar } from '../tree';
import { isMapAt, textAt } from './found';

/** The chart has no fallback, but outside a pod the empty host would mean every interface. */
const POD_IP = '${env:MY_POD_IP:-localhost}';
const SIGNAL_PIPELINES = ['logs', 'metrics', 'traces'];

// prettier-ignore
const POD_METADATA = [
  'k8s.namespace.name', 'k8s.pod.name', 'k8s.pod.uid', 'k8s.node.name', 'k8s.pod.start_time', 'k8s.deployment.name',
  'k8s.replicaset.name', 'k8s.replicaset.uid', 'k8s.daemonset.name', 'k8s.daemonset.uid', 'k8s.job.name', 'k8s.job.uid',
  'k8s.container.name', 'k8s.cronjob.name', 'k8s.statefulset.name', 'k8s.statefulset.uid', 'container.image.tag',
  'container.image.name', 'k8s.cluster.uid', 'service.namespace', 'service.name', 'service.version', 'service.instance.id',
];

/** What the file does not spell out has the place of the key that brings it in. */
export function treeOf(plain: unknown, origin: Origin | undefined): ConfigNode {
  if (Array.isArray(plain)) return { value: plain.map((item) => treeOf(item, origin)), origin };
  if (typeof plain !== 'object' || plain === null) return { value: plain as Scalar, origin };
  return { value: new Map(Object.entries(plain).map(([key, child]) => [key, treeOf(child, origin)])), origin };
}

export function chartDefaults(origin: Origin | undefined): ConfigNode {
  const on = (port: number): object => ({ endpoint: `${POD_IP}:${port}` });
  const from = (...receivers: string[]): object => ({
    receivers,
    processors: ['memory_limiter', 'batch'],
    exporters: ['debug'],
  });
  const selfScrape = {
    job_name: 'opentelemetry-collector',
    scrape_interval: '10s',
    static_configs: [{ targets: [`${POD_IP}:8888`] }],
  };
  const defaults = {
    receivers: {
      jaeger: { protocols: { grpc: on(14250), thrift_http: on(14268), thrift_compact: on(6831) } },
      otlp: { protocols: { grpc: on(4317), http: on(4318) } },
      prometheus: { config: { scrape_configs: [selfScrape] } },
      zipkin: on(9411),
    },
    processors: {
      batch: {},
      memory_limiter: { check_interval: '5s', limit_percentage: 80, spike_limit_percentage: 25 },
    },
    exporters: { debug: {} },
    extensions: { health_check: on(13133) },
    service: {
      telemetry: { metrics: { readers: [{ pull: { exporter: { prometheus: { host: POD_IP, port: 8888 } } } }] } },
      extensions: ['health_check'],
      pipelines: { logs: from('otlp'), metrics: from('otlp', 'prometheus'), traces: from('otlp', 'jaeger', 'zipkin') },
    },
  };
  return treeOf(defaults, origin);
}

const discovery = { watch_observers: ['k8s_observer'], discovery: { enabled: true } };

/** Each has the settings that say what it collects. Those that only fit it into a pod are left out. */
const RECEIVER_PRESETS: [preset: string, pipeline: string, receiver: string, settings: object][] = [
  [
    'logsCollection',
    'logs',
    'filelog',
    {
      include: ['/var/log/pods/*/*/*.log'],
      start_at: 'end',
      include_file_path: true,
      include_file_name: false,
      operators: [{ type: 'container', id: 'container-parser' }],
    },
  ],
  ['annotationDiscovery.logs', 'logs', 'receiver_creator/logs', discovery],
  ['annotationDiscovery.metrics', 'metrics', 'receiver_creator/metrics', discovery],
  [
    'hostMetrics',
    'metrics',
    'hostmetrics',
    {
      collection_interval: '10s',
      scrapers: { cpu: null, load: null, memory: null, disk: null, filesystem: null, network: null },
    },
  ],
  ['kubeletMetrics', 'metrics', 'kubeletstats', { collection_interval: '20s', auth_type: 'serviceAccount' }],
  ['kubernetesEvents', 'logs', 'k8sobjects', { objects: [{ name: 'events', mode: 'watch', group: 'events.k8s.io' }] }],
  ['kubernetesObjects', 'logs', 'k8sobjects', {}],
  ['clusterMetrics', 'metrics', 'k8s_cluster', { collection_interval: '10s' }],
];

/** The charts take a component's old name and its new one, which has underscores. Gives the one that the config uses. */
export function spellingIn(config: ConfigNode | undefined, kind: string, id: string): string {
  const pipelines = [...entriesOf(config && nodeAt(config, ['service', 'pipelines'])).values()];
  const listed = pipelines.flatMap((pipeline) => [nodeAt(pipeline, [kind])?.value].flat());
  const used = [
    ...entriesOf(config && nodeAt(config, [kind])).keys(),
    ...listed.map((item) => (typeof item === 'object' && item && 'value' in item ? item.value : undefined)),
  ];
  const isSame = (each: unknown): each is string =>
    typeof each === 'string' && each.replaceAll('_', '') === id.replaceAll('_', '');
  return used.find(isSame) ?? id;
}

/** Helm's merge: maps are joined, `null` removes a default, and anything else replaces it. */
export function overDefaults(defaults: ConfigNode, given: ConfigNode | undefined): ConfigNode {
  if (!given || given.value === null) return defaults;
  if (!(defaults.value instanceof Map && given.value instanceof Map)) return given;
  const entries = new Map(defaults.value);
  for (const [key, node] of given.value) {
    const existing = entries.get(key);
    if (existing && node.value === null) entries.delete(key);
    else entries.set(key, existing ? overDefaults(existing, node) : node);
  }
  return { ...given, value: entries };
}

/** A config as the presets add to it. What the values say of a preset's component wins. */
export class Additions {
  constructor(public config: ConfigNode) {}

  declare(kind: string, id: string, settings: object, origin: Origin | undefined): void {
    const preset = treeOf(settings, origin);
    const own = nodeAt(this.config, [kind, id]);
    this.set([kind, id], own && own.value !== null ? merge(preset, own) : preset);
  }

  /** A receiver goes last, and a processor first. */
  list(pipeline: string, kind: 'receivers' | 'processors', id: string, origin: Origin | undefined): void {
    const path = ['service', 'pipelines', pipeline, kind];
    const listed = this.listAt(path);
    if (listed.some(({ value }) => value === id)) return;
    const item = { value: id, origin };
    this.set(path, { value: kind === 'receivers' ? [...listed, item] : [item, ...listed], origin });
  }

  addProcessor(id: string, settings: object, origin: Origin | undefined): void {
    this.declare('processors', id, settings, origin);
    for (const pipeline of SIGNAL_PIPELINES) {
      if (isMapAt(this.config, ['service', 'pipelines', pipeline])) this.list(pipeline, 'processors', id, origin);
    }
  }

  listAt(path: string[]): ConfigNode[] {
    const value = nodeAt(this.config, path)?.value;
    return Array.isArray(value) ? value : [];
  }

  set(path: string[], node: ConfigNode): void {
    this.config = merge(this.config, nested(path, node));
  }
}

/** The kube-stack chart has the same presets, but makes no pipeline for one, and elects a pod to collect events. */
export function withPresets(config: ConfigNode, values: ConfigNode, isKubeStack = false): ConfigNode {
  const preset = (name: string): ConfigNode | undefined => nodeAt(values, ['presets', ...name.split('.')]);
  const isOn = (name: string): boolean => preset(name)?.value === true;
  const isDaemonSet = textAt(values, ['mode']) === 'daemonset';
  const additions = new Additions(config);

  for (const [name, pipeline, receiver, settings] of RECEIVER_PRESETS) {
    if (!isOn(`${name}.enabled`) || (name === 'kubernetesEvents' && isDaemonSet && !isKubeStack)) continue;
    const { origin } = preset(name) ?? {};
    const id = spellingIn(config, 'receivers', receiver);
    additions.declare('receivers', id, settings, origin);
    if (!isKubeStack || isMapAt(config, ['service', 'pipelines', pipeline]))
      additions.list(pipeline, 'receivers', id, origin);
  }
  if (isOn('kubernetesAttributes.enabled')) {
    const everyKey = [{ tag_name: '$$1', key_regex: '(.*)', from: 'pod' }];
    const sources = [
      { from: 'resource_attribute', name: 'k8s.pod.ip' },
      { from: 'resource_attribute', name: 'k8s.pod.uid' },
      { from: 'connection' },
    ];
    const settings = {
      ...(isDaemonSet && { filter: { node_from_env_var: 'K8S_NODE_NAME' } }),
      passthrough: false,
      pod_association: sources.map((source) => ({ sources: [source] })),
      extract: {
        otel_annotations: true,
        metadata: POD_METADATA,
        ...(isOn('kubernetesAttributes.extractAllPodLabels') && { labels: everyKey }),
        ...(isOn('kubernetesAttributes.extractAllPodAnnotations') && { annotations: everyKey }),
      },
    };
    const id = spellingIn(config, 'processors', 'k8sattributes');
    additions.addProcessor(id, settings, preset('kubernetesAttributes')?.origin);
  }
  if (isOn('resourceDetection.enabled')) {
    const id = spellingIn(config, 'processors', 'resourcedetection/env');
    const origin = preset('resourceDetection')?.origin;
    const usual = ['env', 'k8s_api'].filter((name) => preset(`resourceDetection.${name}.enabled`)?.value !== false);
    const chosen = ['aks', 'eks', 'gcp'].filter((name) => isOn(`resourceDetection.${name}.enabled`));
    const path = ['processors', id, 'detectors'];
    const own = additions.listAt(path).map(({ value }) => value);
    additions.addProcessor(id, {}, origin);
    additions.set(path, treeOf([...new Set([...own, ...usual, ...chosen])], origin));
  }
  return additions.config;
}
