/** What a vendor bills: items, bytes and series. */
import { createHash } from 'node:crypto';
import { countItems, forEachItem, pointsOf } from '../../../otlp/batch';
import type { Attribute, Batch, Metric, Resource, Scope } from '../../../otlp/model';
import { encodeProtobuf } from '../../../otlp/protobuf/codec';
import { seriesKey } from '../../component/batches/derived';

const MOST_EXACT_SERIES = 500_000;

export interface Volume {
  items: number;
  /** As OTLP protobuf, uncompressed. */
  bytes: number;
  series: number;
}

const sortedKey = (attributes: Attribute[]): string =>
  seriesKey(attributes.toSorted((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key))));

export const hashOf = (text: string): number => createHash('sha1').update(text).digest().readUIntBE(0, 6);

export const metricKey = (metric: Metric, resource: Resource, scope: Scope): string =>
  JSON.stringify([metric.name, scope.name, sortedKey(resource.attributes)]);

/** A batch's volume, with a hash for each point's series. */
export interface Measure extends Omit<Volume, 'series'> {
  series: number[];
}

export function measure(batch: Batch): Measure {
  const series: number[] = [];
  if (batch.signal === 'metrics') {
    forEachItem(batch.resources, (metric, resource, scope) => {
      const key = hashOf(metricKey(metric, resource, scope));
      for (const { attributes } of pointsOf(metric)) series.push(hashOf(`${key}${sortedKey(attributes)}`));
    });
  }
  return { items: countItems(batch), bytes: encodeProtobuf(batch).length, series };
}

export class VolumeMeter {
  private items = 0;
  private bytes = 0;
  private readonly series = new Set<number>();
  /** Past the limit, only every second series is remembered, then every fourth, and the count is scaled up. */
  private oneIn = 1;

  get volume(): Volume {
    return { items: this.items, bytes: this.bytes, series: this.series.size * this.oneIn };
  }

  add({ items, bytes, series }: Measure): void {
    this.items += items;
    this.bytes += bytes;
    for (const hash of series) if (hash % this.oneIn === 0) this.series.add(hash);
    if (this.series.size <= MOST_EXACT_SERIES) return;
    this.oneIn *= 2;
    for (const hash of this.series) if (hash % this.oneIn !== 0) this.series.delete(hash);
  }
}
