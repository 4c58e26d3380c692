import { describe, expect, test } from 'vitest';
import { attributesOf, log, logs } from '../../support/telemetry';
import { errorsOf, load } from '../config/support';

/** Runs a log record of the service `Cart API` through the processor, in a rehearsal unless told otherwise. */
async function run(type: string, section: object, spanlight = {}, resource = {}, request: object = { rehearse: true }) {
  const document = { processors: { [type]: section }, spanlight, 'service::pipelines::traces::processors': [type] };
  const { pipelines, warnings } = await load(JSON.stringify(document), request);
  const [{ definition, config, substitution }] = pipelines[0].processors;
  const notes: string[] = [];
  const processor = definition.create(config, { explain: (_item, note) => notes.push(note) });
  processor.start?.();
  const batch = {
    ...logs([log()], { 'service.name': 'Cart API', ...resource }),
    client: { address: '::ffff:127.0.0.1' },
  };
  const { 'service.name': _service, ...attributes } = attributesOf(processor.process(batch).resources[0].resource);
  return { attributes, note: notes[0], substitution, warnings: warnings.map(({ message }) => message) };
}

describe('k8sattributes', () => {
  const k8s = run.bind(undefined, 'k8sattributes');
  const NAME_ONLY = { metadata: ['k8s.pod.name'] };

  test("the default pod is named after the service, has the Collector's default attributes, and is marked", async () => {
    const { attributes, note, substitution, warnings } = await run('k8s_attributes', {});
    expect(attributes).toEqual({
      'k8s.namespace.name': 'default',
      'k8s.pod.name': expect.stringMatching(/^cart-api-\w{10}-\w{5}$/),
      'k8s.pod.uid': expect.stringMatching(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/),
      'k8s.pod.start_time': expect.stringMatching(/^\d{4}-.*Z$/),
      'k8s.deployment.name': 'cart-api',
      'k8s.node.name': 'node-1',
      'container.image.name': 'registry.example.com/cart-api',
      'container.image.tag': '1.0.0',
    });
    expect([note, substitution, warnings]).toEqual([
      expect.stringMatching(/^simulated/),
      expect.stringMatching(/^Simulated/),
      [],
    ]);
  });

  test("the resource's own values come first, then its service's pod, then the general one", async () => {
    const metadata =
      `k8s.pod.name k8s.namespace.name k8s.node.name k8s.statefulset.name k8s.deployment.name container.image.name
      service.version service.namespace service.instance.id`.split(/\s+/);
    const pod = { namespace: 'shop', node: 'n7', image: 'localhost:5000/{service}:2.1' };
    const { attributes } = await k8s(
      { extract: { metadata } },
      { pod, pods: { 'Cart API': { kind: 'statefulset', namespace: 'carts' } } },
      { 'k8s.node.name': 'own' },
    );
    expect(attributes).toEqual({
      'k8s.pod.name': 'cart-api-0',
      'k8s.namespace.name': 'carts',
      'k8s.node.name': 'own',
      'k8s.statefulset.name': 'cart-api',
      'container.image.name': 'localhost:5000/cart-api',
      'service.version': '2.1',
      'service.namespace': 'carts',
      'service.instance.id': 'carts.cart-api-0.cart-api',
    });
  });

  test('labels and annotations are taken by key and by pattern, from the pod and what is around it', async () => {
    const pod = {
      name: 'p',
      labels: { team: 'pay', 'x.io/tier': 1, 'x.io/empty': '', 'not.x.io/a': 'b' },
      annotations: { sha: 'abc', 'resource.opentelemetry.io/env': 'prod' },
      namespace_labels: { cost: 'c1' },
      node_annotations: { zone: 'z' },
      workload_labels: { owner: 'me' },
    };
    const extract = {
      ...NAME_ONLY,
      labels: [
        { key: 'team' },
        { key: 'missing' },
        { key_regex: 'x\\.io/(.*)', tag_name: 'l.$$1' },
        { key_regex: 'co.*', from: 'namespace' },
        { key: 'owner', from: 'deployment' },
      ],
      annotations: [
        { key: 'sha', tag_name: 'git' },
        { key: 'zone', from: 'node' },
      ],
      otel_annotations: true,
    };
    expect((await k8s({ extract }, { pod })).attributes).toEqual({
      'k8s.pod.name': 'p',
      'k8s.pod.labels.team': 'pay',
      'l.tier': '1',
      'k8s.namespace.labels.cost': 'c1',
      'k8s.deployment.label.owner': 'me',
      git: 'abc',
      'k8s.node.annotations.zone': 'z',
      env: 'prod',
    });
    const featureGates = ['EmitV1K8sConventions', 'DontEmitV0K8sConventions'].map(
      (gate) => `processor.k8sattributes.${gate}`,
    );
    const { attributes } = await k8s(
      { extract: { labels: [{ key: 'team' }] } },
      { pod },
      {},
      { rehearse: true, featureGates },
    );
    expect(attributes).toMatchObject({ 'k8s.pod.label.team': 'pay', 'container.image.tags': ['1.0.0'] });
    expect(Object.keys(attributes).join()).not.toMatch(/labels|tag,/);
  });

  const by = (...names: string[]) => ({ sources: names.map((name) => ({ from: 'resource_attribute', name })) });
  test.each([
    [{ pod_association: [by('k8s.pod.uid')] }, {}, 'lacks the attributes'],
    [{ pod_association: [by('k8s.pod.uid'), { sources: [{ from: 'connection' }] }] }, {}, undefined],
    [{ pod_association: [by('host.name')] }, {}, undefined],
    [{ pod_association: [by('service.name')] }, {}, 'service.name, which is not extracted'],
    [{ exclude: { pods: [{ name: '^cart' }] } }, {}, 'exclude::pods'],
    [{}, { name: 'jaeger-agent-1' }, 'exclude::pods'],
    [{ filter: { namespace: 'a', node: 'b', labels: [{ key: 'k', value: 'v' }] } }, {}, undefined],
    [{ filter: { node: '${env:SPANLIGHT_UNSET_NODE}' } }, { node: 'b' }, undefined],
    [{ filter: { node_from_env_var: 'SPANLIGHT_UNSET_NODE' } }, { node: 'b' }, undefined],
    [{ filter: { namespace: 'a' } }, { namespace: 'b' }, 'filter::namespace'],
    [{ filter: { node: 'a' } }, { node: 'b' }, 'filter::node'],
    [{ filter: { labels: [{ key: 'k', op: 'exists' }] } }, { labels: { other: 'v' } }, 'filter::labels'],
    [{ filter: { labels: [{ key: 'app', op: 'does-not-exist' }] } }, {}, 'filter::labels'],
    [{ filter: { fields: [{ key: 'status.phase', value: 'Running', op: 'not-equals' }] } }, {}, 'filter::fields'],
  ])('under %j, the pod %j is missed for the reason: %s', async (section, pod, reason) => {
    const { attributes, note } = await k8s({ extract: NAME_ONLY, ...section }, { pod }, { 'host.name': 'h' });
    expect('k8s.pod.name' in attributes).toBe(!reason);
    expect(note).toMatch(reason ?? 'made-up pod');
  });

  test("passthrough gives only the address, which outside a rehearsal is the sender's own", async () => {
    expect((await k8s({ passthrough: true }, { pod: { ip: '10.1.2.3' } })).attributes).toEqual({
      'k8s.pod.ip': '10.1.2.3',
    });
    expect(await k8s({ passthrough: true }, {}, {}, {})).toEqual({
      attributes: { 'k8s.pod.ip': '127.0.0.1' },
      warnings: [],
    });
  });

  test('outside a rehearsal it adds nothing, and says so', async () => {
    expect(await k8s({}, { pod: { namespace: 'a' } }, {}, {})).toEqual({
      attributes: {},
      warnings: [expect.stringMatching('asks no cluster')],
    });
  });

  test('keys of older releases are warnings, and mistakes are errors', async () => {
    const old = {
      extract: { metadata: ['k8s.cluster.name', 'k8s.pod.name'], labels: [{ key: 'a', regex: 'b' }] },
      pod_association: [{ from: 'connection' }],
    };
    const { attributes, warnings } = await k8s(old);
    expect(Object.keys(attributes)).toEqual(['k8s.pod.name']);
    expect(warnings).toEqual(Array(3).fill(expect.stringMatching('would not start')));
    expect(await errorsOf(k8s({ extract: { labels: [{ key: 'a', key_regex: 'b' }] } }))).toEqual([
      expect.stringMatching('not both'),
    ]);
    expect(await errorsOf(k8s({}, { pod: { namespce: 'a' } }))).toEqual([
      expect.stringMatching(/spanlight::pod.*namespace/),
    ]);
  });
});

describe('cloud detectors', () => {
  const detect = run.bind(undefined, 'resourcedetection');

  test.each([
    [
      'ec2',
      'aws_ec2',
      'cloud.region cloud.availability_zone cloud.account.id host.id host.image.id host.name host.type',
    ],
    ['eks', 'aws_eks', ''],
    ['aks', 'azure.aks', ''],
    [
      'azure',
      'azure.vm',
      'cloud.region cloud.account.id host.id host.name azure.vm.name azure.vm.size azure.resourcegroup.name',
    ],
    ['gcp', 'gcp_compute_engine', 'cloud.region cloud.availability_zone cloud.account.id host.id host.name host.type'],
  ])('%s', async (name, platform, keys) => {
    const { attributes, warnings, note } = await detect({ detectors: [name] });
    expect(Object.keys(attributes).sort()).toEqual(`cloud.provider cloud.platform ${keys}`.trim().split(' ').sort());
    expect([attributes['cloud.platform'], warnings, note]).toEqual([platform, [], expect.stringMatching(/^simulated/)]);
  });

  test('the description, the switches and the tag patterns all count', async () => {
    const section = {
      detectors: ['eks', 'ec2'],
      eks: { resource_attributes: { 'k8s.cluster.name': { enabled: true } } },
      ec2: { tags: ['^te'], resource_attributes: { 'host.id': { enabled: false } } },
    };
    const machine = {
      attributes: { 'cloud.region': 'eu-west-1', 'k8s.cluster.name': 'prod' },
      tags: { team: 'a', other: 'b' },
    };
    const { attributes } = await detect(section, { machine });
    expect(attributes).toMatchObject({
      'cloud.platform': 'aws_eks',
      'cloud.availability_zone': 'eu-west-1a',
      'k8s.cluster.name': 'prod',
      'ec2.tag.team': 'a',
    });
    expect(Object.keys(attributes).join()).not.toMatch(/host\.id|other/);
  });

  test.each([
    [['gcp'], 'gcp_kubernetes_engine'],
    [['ecs', 'ec2', 'eks'], 'aws_eks'],
  ])('beside k8sattributes, %j find a node of a cluster', async (detectors, platform) => {
    const processors = { k8sattributes: {}, resourcedetection: { detectors } };
    const document = { processors, 'service::pipelines::traces::processors': Object.keys(processors) };
    const { pipelines } = await load(JSON.stringify(document), { rehearse: true });
    expect(pipelines[0].processors[1].substitution).toMatch(platform);
  });

  test('a machine is in one cloud: that of the first detector, unless the user says otherwise', async () => {
    const section = { detectors: ['gcp', 'ecs', 'azure'] };
    expect((await detect(section)).substitution).toMatch(/gcp_compute_engine.*nothing is found by ecs, azure/);
    const { attributes } = await detect(section, {
      machine: { attributes: { 'cloud.provider': 'aws', 'aws.ecs.task.family': 'web' } },
    });
    expect(attributes).toMatchObject({ 'cloud.platform': 'aws_ecs', 'aws.log.group.names': ['/ecs/web'] });
    expect(attributes).not.toHaveProperty(['host.name']);
  });
});
