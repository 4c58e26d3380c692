import { batchOf, groupsOf, pointsOf, withPoints, type Item } from '../../../otlp/batch';
import type { Batch, Metric, Point, ResourceGroup, ScopeGroup, Signal } from '../../../otlp/model';
import { itemTarget, resourceTarget, scopeTarget, type ContextName, type Target } from '../../component/ottl';

/** For each context that has rules: the reason to drop a target, if there is one. */
export type DropRules = Partial<Record<ContextName, (target: Target) => string | undefined>>;

const ITEM_CONTEXTS: Record<Signal, ContextName> = { traces: 'span', metrics: 'metric', logs: 'log' };

/** The batch without what the rules drop, from the outside in, and without whatever that leaves empty. */
export function prune(batch: Batch, dropRules: DropRules, onDrop: (item: Item | Point, reason: string) => void): Batch {
  const judgeItem = dropRules[ITEM_CONTEXTS[batch.signal]];

  function pruneResource(group: ResourceGroup<Item>): ResourceGroup<Item> {
    const target = resourceTarget(batch, group);
    const reason = dropRules.resource?.(target);
    const scopes = group.scopes.map((scoped) => pruneScope(scopeTarget(target, scoped), scoped, reason));
    return { ...group, scopes: scopes.filter(({ items }) => items.length > 0) };
  }

  function pruneScope(target: Target, scoped: ScopeGroup<Item>, outerReason: string | undefined): ScopeGroup<Item> {
    const scopeReason = outerReason ?? dropRules.scope?.(target);
    const items = scoped.items.filter((item) => {
      const inner = itemTarget(target, batch.signal, item);
      return survives(item, scopeReason ?? judgeItem?.(inner)) && pruneParts(inner);
    });
    return { ...scoped, items };
  }

  /** A span outlives its events; a metric goes with its last point. */
  function pruneParts(target: Target): boolean {
    const { span, metric } = target;
    if (span && dropRules.spanevent) {
      span.events = span.events.filter((spanevent) => dropRules.spanevent?.({ ...target, spanevent }) === undefined);
    }
    return metric && dropRules.datapoint && metric.data.type !== 'empty' ? prunePoints(target, metric) : true;
  }

  function prunePoints(target: Target, metric: Metric): boolean {
    const points = pointsOf(metric).filter((point) =>
      survives(point, dropRules.datapoint?.({ ...target, datapoint: point })),
    );
    metric.data = withPoints(metric, points).data;
    return points.length > 0;
  }

  function survives(item: Item | Point, reason: string | undefined): boolean {
    if (reason !== undefined) onDrop(item, reason);
    return reason === undefined;
  }

  const resources = groupsOf(batch).map(pruneResource);
  const kept = resources.filter(({ scopes }) => scopes.length > 0);
  return { ...batchOf(batch.signal, kept), client: batch.client };
}
