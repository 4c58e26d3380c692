import { isIP } from 'node:net';
import { getAttribute, setAttribute } from '../../../otlp/attributes';
import { forEachItem, groupsOf } from '../../../otlp/batch';
import { SIGNALS } from '../../../otlp/model';
import type { Resource } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import type { Surroundings } from '../../component/schema/surroundings';
import { eachResource } from '../helpers';
import { k8sAttributesConfig } from './config';
import type { K8sAttributesConfig } from './config';
import { extractAll, ofNamespace, ofNode } from './extract';
import type { Extracted } from './extract';
import { podOf, reasonToIgnore, textOf } from './pod';

/** The Collector can find a pod by these, and by whatever it extracts. */
const IDENTIFYING = [
  'k8s.pod.ip',
  'k8s.pod.uid',
  'k8s.pod.name',
  'k8s.namespace.name',
  'container.id',
  'host.name',
  'ip',
];

interface Identity {
  address?: string;
  /** The resource attributes that name the pod. */
  keys: string[];
}

/** By the first rule of `pod_association` whose sources are all there. */
function identify(
  resource: Resource,
  connection: string | undefined,
  { pod_association: all }: K8sAttributesConfig,
): Identity | undefined {
  const rules = all.filter(({ sources }) => sources.length > 0);
  if (rules.length === 0) {
    const host = textOf(resource, 'host.name') ?? '';
    const address =
      textOf(resource, 'k8s.pod.ip') ?? textOf(resource, 'ip') ?? connection ?? (isIP(host) ? host : undefined);
    return address === undefined ? undefined : { address, keys: [] };
  }
  const { sources } =
    rules.find((rule) =>
      rule.sources.every(({ from, name }) =>
        from === 'connection' ? connection : from === 'resource_attribute' && textOf(resource, name),
      ),
    ) ?? {};
  return (
    sources && {
      address: sources.some(({ from }) => from === 'connection') ? connection : undefined,
      keys: sources.filter(({ from }) => from !== 'connection').map(({ name }) => name),
    }
  );
}

/** A value that the resource has stays, unless it is empty. */
function addMissing({ attributes }: Resource, found: Extracted): void {
  for (const [key, value] of found)
    if ((getAttribute(attributes, key) ?? '') === '') setAttribute(attributes, key, value);
}

/** Adds what the Collector would, had the resource come from its pod. Returns what to tell the user. */
function simulate(resource: Resource, config: K8sAttributesConfig, surroundings: Surroundings): string {
  const pod = podOf(resource, surroundings, config.filter);
  const identity = identify(resource, pod.ip, config);
  if (identity?.address && (config.passthrough || config.extract.metadata.has('k8s.pod.ip'))) {
    addMissing(resource, [['k8s.pod.ip', identity.address]]);
  }
  if (config.passthrough) return 'simulated: the address of a made-up pod';
  const found = extractAll(pod, config);
  const unknownKey = identity?.keys.find((key) => !IDENTIFYING.includes(key) && !found.some(([each]) => each === key));
  const obstacle = !identity
    ? 'the resource lacks the attributes that pod_association names'
    : unknownKey === undefined
      ? reasonToIgnore(pod, config)
      : `pod_association names ${unknownKey}, which is not extracted`;
  if (obstacle === undefined) {
    addMissing(resource, found);
    return 'simulated: the attributes of a made-up pod';
  }
  if (textOf(resource, 'k8s.namespace.name')) addMissing(resource, ofNamespace(pod, config));
  if (textOf(resource, 'k8s.node.name')) addMissing(resource, ofNode(pod, config));
  return `simulated: no pod is found, since ${obstacle}`;
}

/** Adds the attributes of a simulated pod to each resource. It never asks a cluster. */
export const k8sAttributesProcessor = defineProcessor({
  type: 'k8s_attributes',
  signals: SIGNALS,
  config: k8sAttributesConfig,
  simulation: ({ surroundings }) =>
    surroundings && {
      of: 'pod',
      message:
        Object.keys({ ...surroundings.pod, ...surroundings.pods }).length > 0
          ? 'Simulated: each resource gets the attributes of the pod that you describe. No cluster is asked.'
          : 'Simulated: each resource gets the attributes of a made-up pod, named after its service. No cluster is asked.',
    },
  create(config, context) {
    const { surroundings } = config;
    if (!surroundings) {
      // Only passthrough needs no cluster.
      return eachResource((resource, { client }) => {
        const address =
          config.passthrough &&
          identify(resource, client?.address.replace(/^::ffff:/, '') || undefined, config)?.address;
        if (address) addMissing(resource, [['k8s.pod.ip', address]]);
      });
    }
    return {
      process(batch) {
        for (const group of groupsOf(batch)) {
          const note = simulate(group.resource, config, surroundings);
          forEachItem([group], (item) => context.explain(item, note, true));
        }
        return batch;
      },
    };
  },
});
