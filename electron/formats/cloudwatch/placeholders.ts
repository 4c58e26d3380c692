/** Placeholders such as `{ServiceName}` in the names of log groups and streams. */
import { collectorText } from '../../otlp/collector-text';
import type { Attribute } from '../../otlp/model';

const PLACEHOLDER = /\{([^{}]*)\}/g;

/** Each is filled from the attribute of its own name, or else from this one. */
export const METRIC_PLACEHOLDERS: ReadonlyMap<string, string> = new Map([
  ['ClusterName', 'aws.ecs.cluster.name'],
  ['TaskId', 'aws.ecs.task.id'],
  ['NodeName', 'k8s.node.name'],
  ['PodName', 'pod'],
  ['ServiceName', 'service.name'],
  ['ContainerInstanceId', 'aws.ecs.container.instance.id'],
  ['TaskDefinitionFamily', 'aws.ecs.task.family'],
]);

export const LOG_PLACEHOLDERS: ReadonlyMap<string, string> = new Map([
  ...METRIC_PLACEHOLDERS,
  ['InstanceId', 'service.instance.id'],
  ['FaasName', 'faas.name'],
  ['FaasVersion', 'faas.version'],
]);

export type Labels = Map<string, string>;

export function labelsOf(attributes: Attribute[]): Labels {
  return new Map(attributes.map(({ key, value }) => [key, collectorText(value)]));
}

export function placeholdersIn(template: string): string[] {
  return [...template.matchAll(PLACEHOLDER)].map(([, name = '']) => name);
}

/** The first source that has a value counts. With none, a placeholder becomes `undefined`. */
export function fillIn(template: string, known: ReadonlyMap<string, string>, ...sources: Labels[]): string {
  return template.replace(PLACEHOLDER, (whole, name: string) => {
    const key = known.get(name);
    if (key === undefined) return whole;
    return sources.map((labels) => labels.get(name) ?? labels.get(key)).find(Boolean) ?? 'undefined';
  });
}
