import { batchOf, groupsOf, pointsOf, withPoints, type Item } from '../../../otlp/batch';
import type { Batch, ResourceGroup } from '../../../otlp/model';
import { forEachTarget, type ContextName, type Target } from '../../component/ottl';

type Groups = ResourceGroup<Item>[];

/** Parts a batch into what meets the test and what does not. Both share their items with the batch. */
export function partition(
  batch: Batch,
  context: ContextName,
  test: (target: Target) => boolean | undefined,
): { matched: Groups; rest: Batch } {
  const hits = new Set<unknown>();
  forEachTarget(batch, context, (target) => {
    if (test(target)) hits.add(target.datapoint ?? target.metric ?? target.span ?? target.log ?? target.group);
  });
  if (hits.size === 0) return { matched: [], rest: batch };
  const side = (isHit: boolean): Groups => select(groupsOf(batch), context, (part) => hits.has(part) === isHit);
  return { matched: side(true), rest: { ...batchOf(batch.signal, side(false)), client: batch.client } };
}

function select(groups: Groups, context: ContextName, keep: (part: object) => boolean): Groups {
  if (context === 'resource') return groups.filter(keep);
  const selectItem = (item: Item): Item[] => {
    if (context !== 'datapoint' || !('data' in item) || pointsOf(item).length === 0) return keep(item) ? [item] : [];
    const points = pointsOf(item).filter(keep);
    return points.length > 0 ? [withPoints(item, points)] : [];
  };
  return groups.flatMap((group) => {
    const scopes = group.scopes
      .map((scoped) => ({ ...scoped, items: scoped.items.flatMap(selectItem) }))
      .filter(({ items }) => items.length > 0);
    return scopes.length > 0 ? [{ ...group, scopes }] : [];
  });
}
