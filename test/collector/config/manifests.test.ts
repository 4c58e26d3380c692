import { readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { findCredentials } from '../../../electron/collector/config/credentials';
import { loadConfig } from '../../../electron/collector/config/load';
import { testEngine } from '../../support/engine';
import { BASE, fileWith, problemsOf } from './support';

const CLUSTER = join(import.meta.dirname, '../../fixtures/manifests/cluster.yaml');
const open = (text: string, select?: string): Promise<any> => loadConfig({ config: [], text, select, rehearse: true });
const indented = (text: string, by: number) => text.trim().replace(/^/gm, ' '.repeat(by));
const configMap = (value: string, name = 'otel') =>
  `apiVersion: v1\nkind: ConfigMap\nmetadata: {name: ${name}}\ndata:\n  any-key: ${value}\n`;
const resource = (version: string, config: string) =>
  `apiVersion: opentelemetry.io/${version}\nkind: OpenTelemetryCollector\nmetadata: {name: otel}\nspec:\n  config:${config}\n`;

const FORMS: Record<string, (config: string) => string> = {
  'a ConfigMap with a block': (config) => configMap(`|- # the config\n${indented(config, 6)}`),
  'a ConfigMap with a quoted line': (config) => configMap(JSON.stringify(config)),
  'a ConfigMap as kubectl wraps it': (config) => configMap(JSON.stringify(config).replace(/\\n /g, '\\n\\\n    \\ ')),
  'a ConfigMap in single quotes': (config) =>
    configMap(`'${JSON.stringify(parse(config), null, 1).replaceAll('\n', '\n    ')}'`),
  'a v1alpha1 resource': (config) => resource('v1alpha1', ` |\n${indented(config, 4)}`),
  'a v1beta1 resource': (config) => resource('v1beta1', `\n${indented(config, 4)}`),
  'a List': (config) =>
    stringify({
      apiVersion: 'v1',
      kind: 'List',
      items: [{ kind: 'Service' }, { kind: 'ConfigMap', data: { c: config } }],
    }),
  'a List as JSON': (config) =>
    JSON.stringify({ kind: 'List', items: [{ kind: 'ConfigMap', data: { c: config } }] }, null, 2),
  'many documents, with CRLF': (config) =>
    `---\n# none\n---\nkind: Service\n---\n${configMap(`|\n${indented(config, 4)}`)}---\n`.replaceAll('\n', '\r\n'),
  "Helm's alternateConfig": (config) =>
    `mode: deployment\nconfig: {exporters: {unused: {}}}\nalternateConfig:\n${indented(config, 2)}`,
};

describe.each(Object.entries(FORMS))('%s', (_name, wrap) => {
  test('gives the config that it holds', async () => {
    const config = await open(wrap(BASE));
    expect(config.effective).toEqual((await open(BASE)).effective);
    expect(config.warnings).toEqual([]);
  });

  test('has an error where it is written', async () => {
    const text = wrap(BASE.replace('timeout', 'timeuot'));
    const [{ line, column, message }] = await problemsOf(open(text));
    expect(message).toContain('unknown key');
    expect(text.split('\n')[line! - 1].slice(column! - 1)).toMatch(/^"?timeuot/);
  });
});

test('broken YAML inside a ConfigMap is an error at its line', async () => {
  const text = configMap(`|\n${indented(BASE.replace('  nop:', '  nop: a: b'), 4)}`);
  const line = text.split('\n').findIndex((each) => each.includes('a: b')) + 1;
  expect(await problemsOf(open(text))).toMatchObject([{ line, message: expect.stringContaining('not valid YAML') }]);
});

test.each([
  ['collectors: {agent: {presets: {logsCollection: {enabled: true}}}}', 'leave the config to their chart'],
  ['kind: Service\n---\nkind: Deployment', 'no Collector config among its resources (Service, Deployment)'],
  [`${configMap(JSON.stringify(BASE))}---\nkind: Service\n  a: b`, 'not valid YAML'],
  ['kind: ConfigMap\n{{- if .Values.on }}\ndata:\n  a: b\n{{- end }}', 'helm template'],
])('a manifest that gives no config says why: %#', async (text, cause) => {
  expect(await problemsOf(open(text))).toMatchObject([{ message: expect.stringContaining(cause) }]);
});

describe('several configs', () => {
  const load = (selector: string): Promise<any> => loadConfig({ config: [CLUSTER + selector], rehearse: true });

  test.each(['', '#other'])('are listed when "%s" picks none', async (selector) => {
    await expect(load(selector)).rejects.toThrow(
      /ConfigMap\/otel-agent\/relay \(line 16\)\n +OpenTelemetryCollector\/gateway \(line 45\)$/,
    );
  });

  test.each([
    ['#otel-agent', 'filter/noise'],
    ['#ConfigMap/otel-agent/relay', 'filter/noise'],
    ['#Gateway', 'attributes/scrub'],
  ])('%s picks one', async (selector, processor) => {
    expect((await load(selector)).pipelines[0].processors[0].id).toBe(processor);
  });

  test('of one name are told apart by their namespace', async () => {
    const inNamespace = (name: string, config: string) => configMap(JSON.stringify(config), `otel, namespace: ${name}`);
    const text = `${inNamespace('dev', BASE)}---\n${inNamespace('prod', BASE.replace('3s', '9s'))}`;
    expect((await open(text, 'prod')).effective.processors.batch.timeout).toBe('9s');
  });

  test("a # in a file's own name picks nothing", async () => {
    const path = await fileWith(BASE);
    await rename(path, `${path}#1`);
    expect((await loadConfig({ config: [`${path}#1`] })).warnings).toEqual([]);
  });
});

describe('Helm values', () => {
  const VALUES = `
mode: daemonset
region: eu
presets:
  kubernetesAttributes: {enabled: true}
  logsCollection: {enabled: true}
  hostMetrics: {enabled: false}
config:
  receivers:
    jaeger: null
    otlp: {protocols: {grpc: null}}
  processors:
    batch: {timeout: 1s}
    resource: {attributes: [{action: upsert, key: region, value: '{{ .Values.region }}-{{ .Release.Name }}'}]}
  exporters:
    otlp: {endpoint: "vendor.invalid:4317"}
  service:
    pipelines:
      metrics: null
      traces: {receivers: [otlp], exporters: [otlp]}
`;

  test.each([
    ['alone', VALUES],
    [
      "under a subchart's key",
      `grafana: {config: {a: b}}\nold: {enabled: false, mode: deployment, presets: {}}\nopentelemetry-collector:\n${indented(VALUES, 2)}`,
    ],
    ['in a HelmRelease', `kind: HelmRelease\nspec:\n  values:\n${indented(VALUES, 4)}`],
  ])("%s are merged over the chart's defaults and presets", async (_where, text) => {
    const { effective, warnings } = await open(text);
    const processors = ['k8sattributes', 'memory_limiter', 'batch'];
    expect(effective.service.pipelines).toEqual({
      logs: { receivers: ['otlp', 'filelog'], processors, exporters: ['debug'] },
      traces: { receivers: ['otlp'], processors, exporters: ['otlp'] },
    });
    expect(Object.keys(effective.receivers)).toEqual(['otlp', 'prometheus', 'zipkin', 'filelog']);
    expect(Object.keys(effective.receivers.otlp.protocols)).toEqual(['http']);
    expect(effective.processors).toMatchObject({
      batch: { timeout: '1s' },
      memory_limiter: { limit_percentage: 80 },
      resource: { attributes: [{ value: 'eu-{{ .Release.Name }}' }] },
    });
    const line = text.split('\n').findIndex((each) => each.includes('.Release')) + 1;
    expect(warnings).toContainEqual(expect.objectContaining({ line, message: expect.stringContaining('only Helm') }));
  });

  test("kube-stack's collectors are merged over its defaults, and take its presets", async () => {
    const text = `collectors:
  daemon:
    presets: {hostMetrics: {enabled: false}}
    config: {service: {pipelines: {traces: {processors: [resource_detection/env], exporters: [debug, nop]}}}}
  off: {config: {receivers: {nop: }}}
  cluster:
    enabled: true
    presets: {kubernetesEvents: {enabled: true}, clusterMetrics: {enabled: true}}
    config: {service: {pipelines: {logs: {receivers: [k8s_objects], exporters: [nop]}}}}
defaultCRConfig: {config: {exporters: {nop: {}}}}`;
    const pipelinesOf = async (select: string) =>
      ((await loadConfig({ config: [], text, select, rehearse: true })) as any).effective.service.pipelines;
    expect(await pipelinesOf('daemon')).toMatchObject({
      traces: {
        receivers: ['otlp'],
        processors: ['k8sattributes', 'resource_detection/env'],
        exporters: ['debug', 'nop'],
      },
      metrics: { receivers: ['otlp', 'kubeletstats', 'k8s_cluster', 'prometheus'] },
      logs: { receivers: ['otlp', 'filelog', 'k8sobjects'] },
    });
    expect(await pipelinesOf('cluster')).toEqual({ logs: { receivers: ['k8s_objects'], exporters: ['nop'] } });
    await expect(pipelinesOf('off')).rejects.toThrow('it has no config "off"');
  });

  test("another chart's config is read as written, with a warning", async () => {
    const { effective, warnings } = await open(`agent:\n  config:\n${indented(BASE, 4)}`);
    expect(Object.keys(effective.service.pipelines)).toEqual(['traces']);
    expect(warnings).toMatchObject([{ line: 2, message: expect.stringContaining('agent.config is read as written') }]);
  });
});

test('a whole section from a file that is missing is an error that names the file, even in a rehearsal', async () => {
  const text = 'exporters: ${file:no-such-exporters.yaml}';
  await expect(loadConfig({ config: [], text, rehearse: true })).rejects.toThrow(/no-such-exporters.*no such file/);
});

test('a credential is found inside a manifest', () => {
  const config = 'exporters: {otlp: {headers: {x-api-key: abc123}}}';
  const text = `${configMap(JSON.stringify(config))}---\nkind: Secret\nmetadata: {name: key}`;
  expect(findCredentials(text)).toEqual(['exporters::otlp::headers::x-api-key', 'Secret/key']);
});

test('the editor gets the manifest as it is kept, and forms get the config alone', async () => {
  const engine = await testEngine({ config: [`${CLUSTER}#gateway`], rehearse: true });
  const { text, manifest, choices } = await engine.get('/api/config');
  expect(text).toBe(readFileSync(CLUSTER, 'utf8'));
  expect(choices.map(({ name }) => name)).toEqual(['ConfigMap/otel-agent/relay', manifest.name]);
  expect((await open(manifest.config)).effective).toEqual((await open(text, 'gateway')).effective);
});
