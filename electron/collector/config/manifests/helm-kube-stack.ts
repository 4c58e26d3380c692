/** The collectors that the `opentelemetry-kube-stack` chart makes of its values. */
import type { Origin } from '../problems';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { isMapAt, textAt } from './found';
import { Additions, overDefaults, spellingIn, treeOf, withPresets } from './helm-chart';

const TELLING_KEYS = [['collectors', 'daemon'], ['defaultCRConfig'], ['clusterName'], ['opentelemetry-operator']];
const DETECTION = 'resourcedetection/env';
const DETECTORS = ['env', 'aks', 'eks', 'gcp', 'k8s_api'];
const SCRAPE_PRESETS = { nodeExporter: 'node_exporter', cadvisor: 'cadvisor', podAnnotations: 'pod_annotations' };

/** Other charts have `collectors` too. */
export const isKubeStack = (values: ConfigNode): boolean =>
  isMapAt(values, ['collectors']) && TELLING_KEYS.some((path) => nodeAt(values, path));

/** The one collector that the chart has by default. */
function daemonDefaults(detection: string, origin: Origin | undefined): ConfigNode {
  const on = { enabled: true };
  const pipeline = { receivers: ['otlp'], processors: [detection, 'resource/hostname', 'batch'], exporters: ['debug'] };
  const presets = [
    'logsCollection',
    'kubeletMetrics',
    'hostMetrics',
    'kubernetesAttributes',
    'kubernetesEvents',
    'clusterMetrics',
  ];
  const config = {
    receivers: { otlp: { protocols: { grpc: { endpoint: '0.0.0.0:4317' }, http: { endpoint: '0.0.0.0:4318' } } } },
    processors: {
      [detection]: { timeout: '2s', override: false },
      'resource/hostname': { attributes: [{ key: 'host.name', from_attribute: 'k8s.node.name', action: 'insert' }] },
      batch: { send_batch_size: 1000, timeout: '1s', send_batch_max_size: 1500 },
    },
    exporters: { debug: {} },
    service: { pipelines: { traces: pipeline, metrics: pipeline, logs: pipeline } },
  };
  return treeOf(
    {
      ...on,
      mode: 'daemonset',
      scrape_configs_file: 'daemon_scrape_configs.yaml',
      presets: {
        ...Object.fromEntries(presets.map((name) => [name, on])),
        resourceDetection: { env: on, k8s_api: on },
      },
      config,
    },
    origin,
  );
}

/** By name, each that is enabled, with the defaults filled in. */
export function stackCollectors(values: ConfigNode): [string, ConfigNode][] {
  const given = nodeAt(values, ['collectors']);
  const detection = spellingIn(given && nodeAt(given, ['daemon', 'config']), 'processors', DETECTION);
  const defaults = { value: new Map([['daemon', daemonDefaults(detection, given?.origin)]]) };
  const shared =
    textAt(values, ['defaultCRConfig', 'enabled']) === 'false' ? undefined : nodeAt(values, ['defaultCRConfig']);
  return [...entriesOf(overDefaults(defaults, given))]
    .filter(([, collector]) => textAt(collector, ['enabled']) === 'true')
    .map(([name, collector]) => [name, shared ? overDefaults(shared, collector) : collector]);
}

/** Its scrape jobs are in the chart's files, so a Prometheus receiver that it adds has none. */
export function withStackPresets(config: ConfigNode, collector: ConfigNode): ConfigNode {
  const isOn = (...path: string[]): boolean => textAt(collector, [...path, 'enabled']) === 'true';
  const { origin } = collector;
  const additions = new Additions(withPresets(config, collector, true));

  const scrapers = Object.entries(SCRAPE_PRESETS).flatMap(([preset, name]) =>
    isOn('presets', 'prometheus', preset) ? `prometheus/${name}` : [],
  );
  if (textAt(collector, ['scrape_configs_file']) || isOn('targetAllocator')) scrapers.push('prometheus');
  for (const id of scrapers) {
    additions.declare('receivers', id, { config: { scrape_configs: [] } }, origin);
    if (isMapAt(config, ['service', 'pipelines', 'metrics'])) additions.list('metrics', 'receivers', id, origin);
  }

  const detectors = DETECTORS.filter((name) => isOn('presets', 'resourceDetection', name));
  if (detectors.length > 0) {
    const path = ['processors', spellingIn(config, 'processors', DETECTION), 'detectors'];
    const own = additions.listAt(path).map(({ value }) => value);
    additions.set(path, treeOf([...new Set([...own, ...detectors])], origin));
  }
  return additions.config;
}
