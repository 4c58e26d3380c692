/** When stored telemetry would have reached a collector, going by its own timestamps. */
import { batchOf, groupsOf, pointsOf, withPoints, type Item } from '../../../otlp/batch';
import type { Batch, Point, ResourceGroup } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { append } from '../../component/batches/split';
import { forEachRecord } from '../inspection/records';

const SLICE_MS = 1000;
/** SDKs export every five seconds. A batch that covers more was put together afterwards. */
const LONGEST_REQUEST_MS = 6000;

export interface Arrival {
  /** 0 if nothing in the batch has a time. */
  atMs: number;
  batch: Batch;
}

function timeOf(item: Item | Point): number {
  if ('data' in item) return 0;
  const nanos =
    'endTime' in item
      ? item.endTime || item.startTime
      : 'observedTime' in item
        ? item.observedTime || item.time
        : item.time;
  return Number(nanos / 1_000_000n);
}

/** A request arrives whole, when its last item has ended. Anything else arrives a second's worth at a time. */
export function arrivalsOf(batch: Batch, mayBeRequest: boolean): Arrival[] {
  let [first, last] = [Infinity, 0];
  forEachRecord(batch, ({ item }) => {
    const time = timeOf(item);
    if (time > 0) [first, last] = [Math.min(first, time), Math.max(last, time)];
  });
  if (last - first <= (mayBeRequest ? LONGEST_REQUEST_MS : SLICE_MS)) return [{ atMs: last, batch }];

  const sliceOf = (item: Item | Point): number => Math.ceil((timeOf(item) || last) / SLICE_MS);
  const partsOf = (item: Item): [number, Item][] =>
    'data' in item && pointsOf(item).length > 0
      ? [...groupBy(pointsOf(item), sliceOf)].map(([slice, points]) => [slice, withPoints(item, points)])
      : [[sliceOf(item), item]];
  const slices = new Map<number, ResourceGroup<Item>[]>();
  for (const group of groupsOf(batch)) {
    for (const scoped of group.scopes) {
      for (const [slice, part] of scoped.items.flatMap(partsOf)) {
        const groups = slices.get(slice) ?? [];
        slices.set(slice, groups);
        append(groups, group, scoped, part);
      }
    }
  }
  return [...slices].map(([slice, groups]) => ({ atMs: slice * SLICE_MS, batch: batchOf(batch.signal, groups) }));
}
