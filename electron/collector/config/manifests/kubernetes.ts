import type { Budget } from '../resolve/budget';
import { entriesOf, nodeAt } from '../tree';
import type { ConfigNode } from '../tree';
import { configInString, readEmbedded, textAt } from './found';
import type { FoundConfig } from './found';
import { configsInValues } from './helm-values';

export const isResource = (node: ConfigNode): boolean => textAt(node, ['kind']) !== undefined;

export const resourceName = (resource: ConfigNode): string =>
  `${textAt(resource, ['kind'])}/${textAt(resource, ['metadata', 'name']) ?? 'unnamed'}`;

/** Where the resources that install a chart keep its values: Flux's `HelmRelease` and Argo CD's `Application`. */
const VALUES_PATHS: Record<string, string[] | undefined> = {
  HelmRelease: ['spec', 'values'],
  Application: ['spec', 'source', 'helm', 'valuesObject'],
};

/** The configs in one Kubernetes resource, or in a `List` of them. */
export function configsInResource(resource: ConfigNode, budget: Budget): FoundConfig[] {
  const kind = textAt(resource, ['kind']) ?? '';
  const items = nodeAt(resource, ['items'])?.value;
  if (kind.endsWith('List') && Array.isArray(items)) return items.flatMap((item) => configsInResource(item, budget));

  const name = resourceName(resource);
  const namespace = textAt(resource, ['metadata', 'namespace']);
  if (kind === 'OpenTelemetryCollector') {
    const holder = nodeAt(resource, ['spec', 'config']);
    return holder ? [{ ...readEmbedded(holder, budget), name, namespace, line: holder.origin?.line }] : [];
  }
  if (kind === 'ConfigMap' || kind === 'Secret') {
    return [...entriesOf(nodeAt(resource, [kind === 'Secret' ? 'stringData' : 'data']))].flatMap(([key, holder]) => {
      const reading = configInString(holder, budget);
      return reading ? { ...reading, name: `${name}/${key}`, namespace, line: holder.origin?.line } : [];
    });
  }
  const valuesPath = Object.hasOwn(VALUES_PATHS, kind) ? VALUES_PATHS[kind] : undefined;
  const values = valuesPath && nodeAt(resource, valuesPath);
  return values ? configsInValues(values, [name], budget).map((found) => ({ ...found, namespace })) : [];
}
