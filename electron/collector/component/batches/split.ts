import { pointsOf, withPoints } from '../../../otlp/batch';
import type { Item } from '../../../otlp/batch';
import type { Metric, ResourceGroup, ScopeGroup } from '../../../otlp/model';

type Groups = ResourceGroup<Item>[];

/**
 * Cuts groups into parts of `size` spans, log records or metric points, in order; the last part may be smaller.
 * Neighbouring parts share the resource and scope at which they were cut.
 */
export function splitGroups(groups: Groups, size: number): Groups[] {
  const parts: Groups[] = [];
  let position = 0;
  for (const group of groups) {
    for (const scoped of group.scopes) {
      for (const item of scoped.items) {
        for (const [piece, count] of 'data' in item ? cutMetric(item, position, size) : [[item, 1] as const]) {
          append((parts[Math.floor(position / size)] ??= []), group, scoped, piece);
          position += count;
        }
      }
    }
  }
  return parts;
}

function* cutMetric(metric: Metric, position: number, size: number): Generator<[Metric, number]> {
  const points = pointsOf(metric);
  let start = 0;
  do {
    const piece = points.slice(start, start + size - ((position + start) % size));
    yield [withPoints(metric, piece), piece.length];
    start += piece.length;
  } while (start < points.length);
}

/** Adds an item to the groups, under the resource and scope that it came with. */
export function append<T>(groups: ResourceGroup<T>[], group: ResourceGroup<T>, scoped: ScopeGroup<T>, item: T): void {
  let lastGroup = groups.at(-1);
  if (lastGroup?.resource !== group.resource) groups.push((lastGroup = { ...group, scopes: [] }));
  let lastScope = lastGroup.scopes.at(-1);
  if (lastScope?.scope !== scoped.scope) lastGroup.scopes.push((lastScope = { ...scoped, items: [] }));
  lastScope.items.push(item);
}
