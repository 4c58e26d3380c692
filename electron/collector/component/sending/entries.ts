/** What waits in a queue. It is kept as OTLP protobuf: compact, safe from later changes, and merged by concatenation. */
import { randomBytes } from 'node:crypto';
import { batchOf, countItems, groupsOf } from '../../../otlp/batch';
import type { Batch, Client } from '../../../otlp/model';
import { encodeProtobuf } from '../../../otlp/protobuf/codec';
import { splitGroups } from '../batches/split';
import type { Storage } from '../storage';
import type { QueueConfig } from './config';

export interface Entry {
  requests: 1;
  items: number;
  bytes: number;
  queuedAt: number;
  /** In memory only, since its headers may hold credentials. */
  client?: Client;
  /** Only entries with the same one are merged. */
  partition?: string;
  /** Undefined if it is gone or damaged. */
  read(): Promise<Uint8Array | undefined>;
  remove?(): Promise<void>;
  /** Tells the sender, when that waits for the result. */
  settle?(error?: Error): void;
}

export interface Encoded {
  requests: 1;
  items: number;
  bytes: number;
  body: Uint8Array;
}

export function sizeOf(parts: (Entry | Encoded)[], sizer: QueueConfig['sizer']): number {
  return parts.reduce((total, part) => total + part[sizer], 0);
}

/** In parts within `batch::max_size`, as far as a batch can be cut. */
export function encodeParts(batch: Batch, limit: QueueConfig['batch']): Encoded[] {
  const items = countItems(batch);
  const max = limit?.max_size || Infinity;
  const cut = (size: number): Encoded[] =>
    splitGroups(groupsOf(batch), size).flatMap((groups) => encodeParts(batchOf(batch.signal, groups), limit));
  if (limit?.sizer === 'items' && items > max) return cut(max);
  const body = encodeProtobuf(batch);
  if (limit?.sizer === 'bytes' && body.length > max && items > 1) return cut(Math.ceil(items / 2));
  return [{ requests: 1, items, bytes: body.length, body }];
}

export function inMemory({ body, ...sizes }: Encoded): Entry {
  return { ...sizes, queuedAt: Date.now(), read: () => Promise.resolve(body) };
}

/** The place in line, the items, the bytes, and a part that keeps two writers apart. So a start reads no bodies. */
const KEY = /^(\d{17})-(\d+)-(\d+)-[0-9a-f]+$/;

/** Entries whose bodies are in storage, and not in memory. */
export class StoredEntries {
  private lastPlace = 0;

  constructor(private readonly storage: Storage) {}

  /** What an earlier run left, oldest first. */
  async recover(): Promise<Entry[]> {
    const keys = (await this.storage.keys()).filter((key) => KEY.test(key)).sort();
    return keys.map((key) => this.entryAt(key));
  }

  /** All or none. */
  async add(parts: Encoded[]): Promise<Entry[]> {
    const keyed = parts.map((part) => ({ key: this.nextKey(part), body: part.body }));
    try {
      for (const { key, body } of keyed) await this.storage.set(key, body);
    } catch (error) {
      await Promise.allSettled(keyed.map(({ key }) => this.storage.delete(key)));
      throw error;
    }
    return keyed.map(({ key }) => this.entryAt(key));
  }

  private nextKey({ items, bytes }: Encoded): string {
    return [String(++this.lastPlace).padStart(17, '0'), items, bytes, randomBytes(4).toString('hex')].join('-');
  }

  private entryAt(key: string): Entry {
    const [place = 0, items = 0, bytes = 0] = key.split('-').map(Number);
    this.lastPlace = Math.max(this.lastPlace, place);
    return {
      requests: 1,
      items,
      bytes,
      queuedAt: Date.now(),
      read: () => this.storage.get(key).then((body) => (body?.length === bytes ? body : undefined)),
      remove: () => this.storage.delete(key),
    };
  }
}

/** The metadata that `batch::partition` lists, which is all that a merged request keeps of its senders. */
export function partitionOf(client: Client | undefined, merging: QueueConfig['batch']): [string, string[]][] {
  return merging?.partition.metadata_keys.map((key) => [key, client?.metadata.get(key) ?? []]) ?? [];
}
