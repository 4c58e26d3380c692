import { RetryableError } from '../../../otlp/errors';
import type { QueueConfig } from './config';
import { sizeOf, type Encoded, type Entry } from './entries';

/** A thousand requests may be any size, so a queue in memory has a limit in bytes as well. */
const MAX_MEMORY_BYTES = 512 * 1024 * 1024;

type Parts = (Entry | Encoded)[];

/** How full a queue is. What is being sent still counts. */
export class Capacity {
  readonly held = { requests: 0, items: 0, bytes: 0 };
  private readonly waiters = new Set<() => void>();

  constructor(private readonly config: QueueConfig) {}

  /** Takes room for the parts. With `block_on_overflow` it waits for room, up to the given time. */
  async reserve(parts: Parts, notAfter: number): Promise<void> {
    const { sizer, queue_size, block_on_overflow } = this.config;
    const size = sizeOf(parts, sizer);
    if (size > queue_size) throw new Error(`a batch of ${size} ${sizer} can never fit a queue_size of ${queue_size}`);
    while (this.held[sizer] + size > queue_size || this.isOutOfMemory()) {
      if (!block_on_overflow || Date.now() >= notAfter) throw new RetryableError('the sending queue is full');
      await this.nextRelease(notAfter);
    }
    this.add(parts);
  }

  /** Whether so many more items would take it past half full. Their bytes are guessed from what it holds. */
  isFillingUp(items: number): boolean {
    const { held, config } = this;
    const size = { requests: 1, items, bytes: (items * held.bytes) / (held.items || 1) }[config.sizer];
    return 2 * (held[config.sizer] + size) > config.queue_size || 2 * held.bytes > MAX_MEMORY_BYTES;
  }

  add(parts: Parts, sign = 1): void {
    for (const unit of ['requests', 'items', 'bytes'] as const) this.held[unit] += sign * sizeOf(parts, unit);
  }

  release(parts: Parts): void {
    this.add(parts, -1);
    for (const wake of [...this.waiters]) wake();
  }

  private isOutOfMemory(): boolean {
    return !this.config.storage && this.config.sizer !== 'bytes' && this.held.bytes >= MAX_MEMORY_BYTES;
  }

  private nextRelease(notAfter: number): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        clearTimeout(timer);
        this.waiters.delete(wake);
        resolve();
      };
      const timer = setTimeout(wake, notAfter - Date.now());
      this.waiters.add(wake);
    });
  }
}
