/** The attributes that `extract` takes from a pod and what is around it. */
import type { Value } from '../../../otlp/model';
import { expandTemplate, replaceMatches } from '../../component/matching/regex';
import type { FieldRule, K8sAttributesConfig } from './config';
import { digestOf, uidOf } from './pod';
import type { KubernetesObject, Pod } from './pod';

export type Extracted = [key: string, value: Value][];

const OTEL_ANNOTATION = 'resource.opentelemetry.io/';
const START_TIME = '2025-01-01T00:00:00Z';

/** Pods, namespaces and nodes have an older, plural name, as in `k8s.pod.labels.app`. */
function defaultNames(
  from: string,
  field: 'label' | 'annotation',
  key: string,
  { conventions }: K8sAttributesConfig,
): string[] {
  const hasOld = ['pod', 'namespace', 'node'].includes(from);
  return [
    ...(hasOld && conventions.isOld ? [`k8s.${from}.${field}s.${key}`] : []),
    ...(!hasOld || conventions.isNew ? [`k8s.${from}.${field}.${key}`] : []),
  ];
}

/** The name that the rule gives this key: '' for the default one, and nothing if it does not take the key. */
function nameUnder(
  { key: wanted, key_regex: pattern, tag_name: name }: FieldRule,
  key: string,
  value: string,
): string | undefined {
  if (!pattern) return key === wanted ? name : undefined;
  if (value === '' || !pattern.test(key)) return undefined;
  return name.includes('$') ? replaceMatches(pattern, key, (group) => expandTemplate(pattern, name, group)) : '';
}

function fieldsOf(
  from: string,
  object: KubernetesObject,
  field: 'label' | 'annotation',
  config: K8sAttributesConfig,
): Extracted {
  const rules = config.extract[`${field}s`].filter((rule) => rule.from === from);
  return rules.flatMap((rule) =>
    Object.entries(object[`${field}s`]).flatMap(([key, value]) => {
      const name = nameUnder(rule, key, value);
      const names = name === undefined ? [] : name === '' ? defaultNames(from, field, key, config) : [name];
      return names.map((each): Extracted[number] => [each, value]);
    }),
  );
}

function labelsAndAnnotations(from: string, object: KubernetesObject, config: K8sAttributesConfig): Extracted {
  return [...new Map([...fieldsOf(from, object, 'label', config), ...fieldsOf(from, object, 'annotation', config)])];
}

function chosen(all: Record<string, Value | undefined>, { extract }: K8sAttributesConfig): Extracted {
  return Object.entries(all).flatMap(([key, value]): Extracted =>
    value !== undefined && extract.metadata.has(key) ? [[key, value]] : [],
  );
}

/** Where two sources give a key, the later one wins. */
function ofPod(pod: Pod, config: K8sAttributesConfig): Extracted {
  const owners = [...pod.owners].flatMap(([kind, { name, uid }]): [string, string][] => [
    [`k8s.${kind}.name`, name],
    [`k8s.${kind}.uid`, uid],
    ['service.name', name],
  ]);
  const metadata = {
    'k8s.pod.name': pod.name,
    'k8s.pod.uid': pod.uid,
    'k8s.pod.ip': pod.ip,
    'k8s.pod.hostname': pod.owners.has('statefulset') ? pod.name : '',
    'k8s.pod.start_time': START_TIME,
    'k8s.namespace.name': pod.namespace.name,
    'k8s.node.name': pod.node.name,
    'k8s.cluster.uid': uidOf('cluster'),
    ...Object.fromEntries(owners),
  };
  const fromLabels = {
    'service.name': pod.labels['app.kubernetes.io/instance'] ?? pod.labels['app.kubernetes.io/name'],
    'service.version': pod.labels['app.kubernetes.io/version'],
  };
  const otel = Object.entries(config.extract.otel_annotations ? pod.annotations : {})
    .filter(([key, value]) => key.startsWith(OTEL_ANNOTATION) && value !== '')
    .map(([key, value]): Extracted[number] => [key.slice(OTEL_ANNOTATION.length), value]);
  return [
    ...new Map([
      ...chosen(metadata, config),
      ...chosen(fromLabels, config),
      ...labelsAndAnnotations('pod', pod, config),
      ...otel,
    ]),
  ];
}

function ofContainer({ container, namespace, name }: Pod, config: K8sAttributesConfig): Extracted {
  const [, repository = '', tag, digest] = /^(.*?)(?::([\w.-]+))?(?:@(.+))?$/s.exec(container.image) ?? [];
  const { isOld, isNew } = config.conventions;
  const all = {
    'k8s.container.name': container.name,
    'container.id': container.id,
    'container.image.name': repository,
    'container.image.tag': isOld ? (tag ?? 'latest') : undefined,
    'container.image.tags': isNew ? [tag ?? 'latest'] : undefined,
    'container.image.repo_digests': [`${repository}@${digest ?? `sha256:${digestOf(container.image)}`}`],
    'service.instance.id': `${namespace.name}.${name}.${container.name}`,
    'service.version': [tag, digest].filter(Boolean).join('@') || undefined,
  };
  return chosen(all, config);
}

export function ofNamespace({ namespace }: Pod, config: K8sAttributesConfig): Extracted {
  return [
    ...labelsAndAnnotations('namespace', namespace, config),
    ...chosen({ 'service.namespace': namespace.name }, config),
  ];
}

export function ofNode({ node }: Pod, config: K8sAttributesConfig): Extracted {
  return [...labelsAndAnnotations('node', node, config), ...chosen({ 'k8s.node.uid': node.uid }, config)];
}

/** In the order in which they are offered to a resource, which keeps the first value for a key. */
export function extractAll(pod: Pod, config: K8sAttributesConfig): Extracted {
  return [
    ...ofPod(pod, config),
    ...ofContainer(pod, config),
    ...ofNamespace(pod, config),
    ...ofNode(pod, config),
    ...[...pod.owners].reverse().flatMap(([kind, owner]) => labelsAndAnnotations(kind, owner, config)),
  ];
}
