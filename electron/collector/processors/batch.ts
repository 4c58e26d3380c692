import { z } from 'zod';
import { batchOf, countItems, groupsOf } from '../../otlp/batch';
import type { Item } from '../../otlp/batch';
import { SIGNALS } from '../../otlp/model';
import type { Batch, Client, ResourceGroup } from '../../otlp/model';
import { beyond, copyOf } from '../component/batches/deliveries';
import { Outbox } from '../component/batches/outbox';
import { splitGroups } from '../component/batches/split';
import { clockOf } from '../component/clock';
import type { CancelTimer } from '../component/clock';
import { defineProcessor } from '../component/contract';
import type { Processor, ProcessorContext } from '../component/contract';
import type { BatchTrigger } from '../component/probes';
import { duration } from '../component/schema/schemas';

const config = z
  .strictObject({
    timeout: duration.prefault('200ms'),
    send_batch_size: z.uint32().default(8192),
    send_batch_max_size: z.uint32().default(0),
    metadata_keys: z
      .array(z.string().toLowerCase())
      .refine((keys) => new Set(keys).size === keys.length, 'a key is listed twice (letter case does not count)')
      .default([]),
    metadata_cardinality_limit: z.uint32().default(1000),
  })
  .refine(({ send_batch_size: size, send_batch_max_size: max }) => max === 0 || max >= size, {
    path: ['send_batch_max_size'],
    message: 'must be 0 or at least send_batch_size, which is 8192 unless set',
  });

/** What is held for one combination of metadata values. */
interface Shard {
  client: Client | undefined;
  groups: ResourceGroup<Item>[];
  count: number;
  cancelTimer?: CancelTimer;
}

class Batcher implements Processor {
  private readonly shards = new Map<string, Shard>();
  private readonly outbox: Outbox;

  constructor(
    private readonly settings: z.output<typeof config>,
    private readonly context: ProcessorContext,
  ) {
    this.outbox = new Outbox(context);
  }

  async process(batch: Batch): Promise<undefined> {
    const count = countItems(batch);
    if (count === 0) return;
    const shard = this.shardFor(batch.client);
    const deliveredTo = beyond(batch.deliveredTo, this.context.id);
    const { overflow } = this.outbox;
    if (overflow) {
      // The sender has to try again, but need not wait for that to see its telemetry.
      if (deliveredTo && (await this.outbox.sendLocally({ ...batch, client: shard.client }, deliveredTo))) return;
      throw overflow;
    }
    const takenEarlier = copyOf(deliveredTo);
    if (takenEarlier.size > 0) {
      // Merged with others, it would reach the local exporters again.
      this.release(shard, 'size');
      for (const part of this.partsOf(groupsOf(batch), count)) {
        this.outbox.send({ ...batchOf(batch.signal, part), client: shard.client }, new Set(takenEarlier));
      }
      return;
    }
    for (const group of groupsOf(batch)) shard.groups.push(group);
    shard.count += count;
    const { timeout, send_batch_size: size } = this.settings;
    if (timeout === 0 || size === 0) this.release(shard, 'size');
    else if (shard.count >= size) this.release(shard, 'size', size);
    if (shard.count > 0)
      shard.cancelTimer ??= clockOf(this.context).after(timeout, () => this.release(shard, 'timeout'));
    await this.outbox.room();
  }

  mayRefuse(): boolean {
    return this.outbox.overflow !== undefined;
  }

  flush(): Promise<void> {
    this.releaseAll();
    return this.outbox.flush();
  }

  heldItems(): number {
    return [...this.shards.values()].reduce((sum, { count }) => sum + count, this.outbox.heldItems);
  }

  groupCount(): number {
    return this.shards.size;
  }

  shutdown(): Promise<void> {
    this.releaseAll();
    return this.outbox.close();
  }

  private releaseAll(): void {
    for (const shard of this.shards.values()) this.release(shard, 'timeout');
  }

  /** Sends what the shard holds, but for a last part with fewer than `minimum` items. */
  private release(shard: Shard, trigger: BatchTrigger, minimum = 1): void {
    shard.cancelTimer?.();
    const { groups, count, client } = shard;
    Object.assign(shard, { groups: [], count: 0, cancelTimer: undefined });
    for (const part of this.partsOf(groups, count)) {
      const batch = { ...batchOf(this.context.signal, part), client };
      const partCount = countItems(batch);
      if (partCount >= minimum) {
        this.context.reportBatch?.(batch, trigger);
        this.outbox.send(batch);
      } else Object.assign(shard, { groups: part, count: partCount });
    }
  }

  private partsOf(groups: ResourceGroup<Item>[], count: number): ResourceGroup<Item>[][] {
    const max = this.settings.send_batch_max_size;
    return max > 0 && count > max ? splitGroups(groups, max) : [groups];
  }

  private shardFor(sender: Client | undefined): Shard {
    const { metadata_keys: keys, metadata_cardinality_limit: limit } = this.settings;
    const metadata = keys.map((key) => [key, sender?.metadata.get(key) ?? []] as const);
    const id = JSON.stringify(metadata);
    let shard = this.shards.get(id);
    if (shard) return shard;
    if (limit > 0 && this.shards.size >= limit) {
      throw new Error(`more than ${limit} combinations of ${keys.join(', ')}: raise metadata_cardinality_limit`);
    }
    shard = {
      client: keys.length > 0 ? { address: '', metadata: new Map(metadata) } : undefined,
      groups: [],
      count: 0,
    };
    this.shards.set(id, shard);
    return shard;
  }
}

/** Gathers items into larger requests, by size or after a time. */
export const batchProcessor = defineProcessor({
  type: 'batch',
  signals: SIGNALS,
  config,
  create: (settings, context) => new Batcher(settings, context),
});
