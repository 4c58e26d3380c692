/** How a preview knows an item again, after processors and connectors, and in a run of another config. */
import { TEMPORALITY_DELTA, type Batch } from '../../../otlp/model';
import { seriesKey } from '../../component/batches/derived';
import { forEachRecord, Tag, type Located } from '../inspection/records';
import { takeSnapshot, type Snapshot } from '../inspection/snapshot';

const SERIES = 'series ';
const tag = new Tag<string>();

/** By id, in order of arrival. An item that took several ways to one place is there more than once. */
export type Items = Map<string, Located[]>;

export const idOf = (item: object): string | undefined => tag.get(item);

/** A received item is known by its place in the sample. */
export function identifySample(name: string, sample: Batch[]): void {
  let place = 0;
  for (const batch of sample) forEachRecord(batch, ({ item }) => tag.set(item, `${place++} ${name}`));
}

/** A point that a connector made is known by its series. */
export function identifySeries(batch: Batch): void {
  forEachRecord(batch, ({ item, metric, resource }) => {
    if (!metric || idOf(item) !== undefined) return;
    tag.set(item, SERIES + [metric.name, seriesKey(resource.attributes), seriesKey(item.attributes)].join(' '));
  });
}

export function itemsOf(batches: Batch[]): Items {
  const items: Items = new Map();
  for (const batch of batches) {
    forEachRecord(batch, (record) => {
      const id = idOf(record.item);
      if (id !== undefined && !items.get(id)?.push(record)) items.set(id, [record]);
    });
  }
  return items;
}

/** One for each copy. A series has one in all, since its times and its number of points depend on the run. */
export function snapshotsOf(items: Items, id: string): Snapshot[] {
  const records = items.get(id) ?? [];
  const last = records.at(-1);
  if (!last || !id.startsWith(SERIES)) return records.map(takeSnapshot);
  const data = last.metric?.data;
  const isDeltaSum = data?.type === 'sum' && data.temporality === TEMPORALITY_DELTA;
  const item = { ...last.item, startTime: 0n, time: 0n, ...(isDeltaSum && { value: totalOf(records) }) };
  return [takeSnapshot({ ...last, item })];
}

function totalOf(records: Located[]): bigint | number {
  const values = records.map(({ item }) => ('value' in item ? (item.value ?? 0n) : 0n));
  return values.reduce((a, b) => (typeof a === 'bigint' && typeof b === 'bigint' ? a + b : Number(a) + Number(b)));
}
