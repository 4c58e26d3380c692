import QuickLRU from 'quick-lru';
import { batchOf, filterItems, groupsOf, pointsOf, withPoints } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import { seriesKey } from '../../component/batches/derived';
import { forEachRecord, Tag, type Located } from '../inspection/records';
import { hashOf, metricKey } from './volume';

const MOST_REMEMBERED = 200_000;

function contentKey({ item, metric, resource, scope }: Located): number {
  const own = 'endTime' in item ? [item.traceId, item.spanId] : [item.time, 'body' in item ? valueText(item.body) : ''];
  return hashOf([metric && metricKey(metric, resource, scope), seriesKey(item.attributes), ...own].join(' '));
}

/** Lets each item through once, however many pipelines it comes out of. Equal items in the input stay apart. */
export class EachOnce {
  private readonly serial = new Tag<number | undefined>();
  private count = 0;
  /** A bit for each item of the input. */
  private readonly passed: Uint8Array;
  /** What a processor or connector made is known by its content: here, with the pipeline that it first came out of. */
  private readonly made = new QuickLRU<number, string>({ maxSize: MOST_REMEMBERED });

  constructor(items: number) {
    this.passed = new Uint8Array(Math.ceil(items / 8));
  }

  number(input: Batch): void {
    forEachRecord(input, ({ item }) => this.serial.set(item, this.count++));
  }

  /** For a copy that has become an item of its own. */
  readonly forget = (item: object): void => this.serial.set(item, undefined);

  /** Leaves the batch as it is. */
  newIn(batch: Batch, pipeline: string): Batch {
    const fresh = new Set<object>();
    forEachRecord(batch, (record) => this.isNew(record, pipeline) && fresh.add(record.item));
    if (batch.signal !== 'metrics')
      return batchOf(
        batch.signal,
        filterItems(groupsOf(batch), (item) => fresh.has(item)),
      );
    const groups = batch.resources.map((group) => ({
      ...group,
      scopes: group.scopes.map((scoped) => ({
        ...scoped,
        items: scoped.items.flatMap((metric) => {
          const points = pointsOf(metric).filter((point) => fresh.has(point));
          return points.length > 0 || pointsOf(metric).length === 0 ? withPoints(metric, points) : [];
        }),
      })),
    }));
    return { signal: 'metrics', resources: filterItems(groups, () => true) };
  }

  private isNew(record: Located, pipeline: string): boolean {
    const serial = this.serial.get(record.item);
    if (serial === undefined) {
      const key = contentKey(record);
      const first = this.made.get(key) ?? pipeline;
      this.made.set(key, first);
      return first === pipeline;
    }
    const [at, bit] = [Math.floor(serial / 8), 1 << (serial % 8)];
    const bits = this.passed[at] ?? 0;
    this.passed[at] = bits | bit;
    return (bits & bit) === 0;
  }
}
