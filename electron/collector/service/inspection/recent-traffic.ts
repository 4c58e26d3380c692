import { batchOf, countItems, filterItems, groupsOf } from '../../../otlp/batch';
import type { Batch, Client, Signal } from '../../../otlp/model';
import { decodeProtobuf, encodeProtobuf } from '../../../otlp/protobuf/codec';
import { TokenBucket } from '../../../shared/token-bucket';

const MAX_ITEMS = 2000;
const MAX_BYTES = 8 * 1024 * 1024;

interface Kept {
  signal: Signal;
  client: Client | undefined;
  bytes: Uint8Array;
  items: number;
}

/** The latest of one signal from one receiver, for previews. It is not yet masked, so it stays in memory. */
export class RecentTraffic {
  private readonly tokenBucket = new TokenBucket(1000, MAX_ITEMS);
  private readonly kept: Kept[] = [];
  private items = 0;
  private bytes = 0;

  add(batch: Batch): void {
    let room = this.tokenBucket.take(countItems(batch));
    if (room === 0) return;
    const head = filterItems(groupsOf(batch), (item) => {
      const fits = room > 0;
      room -= 'data' in item ? item.data.points.length : 1;
      return fits;
    });
    const sample = batchOf(batch.signal, head);
    const bytes = encodeProtobuf(sample);
    if (bytes.length > MAX_BYTES) return;
    const items = countItems(sample);
    this.kept.push({ signal: batch.signal, client: batch.client, bytes, items });
    this.items += items;
    this.bytes += bytes.length;
    while (this.kept.length > 1 && (this.items > MAX_ITEMS || this.bytes > MAX_BYTES)) {
      const oldest = this.kept.shift();
      this.items -= oldest?.items ?? 0;
      this.bytes -= oldest?.bytes.length ?? 0;
    }
  }

  /** Fresh copies, oldest first. */
  batches(): Batch[] {
    return this.kept.map(({ signal, bytes, client }) => ({ ...decodeProtobuf(signal, bytes), client }));
  }
}
