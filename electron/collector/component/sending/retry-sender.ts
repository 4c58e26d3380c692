import { setTimeout as delay } from 'node:timers/promises';
import { setMaxListeners } from 'node:events';
import { RetryableError } from '../../../otlp/errors';
import type { PartialSuccess } from '../../../otlp/ids';
import type { Batch, Client, Signal } from '../../../otlp/model';
import type { Lifecycle } from '../contract';
import type { RetryConfig, SendingConfig } from './config';

const LONGEST_TIMER_MS = 2 ** 31 - 1;
const STALL_LIMIT_MS = 3000;

export interface Outgoing {
  signal: Signal;
  /** An OTLP export request. */
  protobuf: Uint8Array;
  /** The same, decoded anew at each call. */
  batch(): Batch;
  /** Who sent it to the receiver. Hand it to the HTTP or gRPC client, whose authenticator may read it. */
  client?: Client;
  /** For a transport that sends in parts: what its attempts have settled so far. */
  progress: Progress;
}

export interface Progress {
  sent: number;
  /** Items by cause. */
  dropped: Map<string, number>;
}

/** All that an exporter has to supply: one attempt to send. */
export interface Transport extends Lifecycle {
  /** Where a signal goes, with no credentials: senders are told it. */
  address(signal: Signal): string | undefined;
  /**
   * Rejects with RetryableError, whose `retryAfterMs` is the server's hint or 0, when a retry may succeed. Any other
   * error drops the data. Messages are logged, so they must hold no secret.
   */
  send(outgoing: Outgoing, abort: AbortSignal): Promise<PartialSuccess | void>;
}

/** Gets a request to its destination: each attempt under the timeout, with growing pauses between them. */
export class RetrySender {
  private readonly closing = new AbortController();
  private readonly attempts = new Set<AbortController>();
  private stallTimer: NodeJS.Timeout | undefined;
  private hasGivenUp = false;

  constructor(
    private readonly transport: Transport,
    private readonly config: SendingConfig,
  ) {
    setMaxListeners(0, this.closing.signal);
  }

  /** No retry starts after `notAfter`. */
  async deliver(outgoing: Outgoing, notAfter: number, onRetry: (error: Error) => void): Promise<PartialSuccess | void> {
    const retry = this.config.retry_on_failure;
    const giveUpAt = Math.min(notAfter, Date.now() + (retry.max_elapsed_time || Infinity));
    for (let retries = 0; ; retries++) {
      try {
        return await this.attempt(outgoing);
      } catch (error) {
        if (!(error instanceof RetryableError) || !retry.enabled || this.closing.signal.aborted) throw error;
        if (retries >= (this.config.maxRetries ?? Infinity)) throw error;
        const pause = Math.min(Math.max(backOff(retry, retries), error.retryAfterMs), LONGEST_TIMER_MS);
        if (Date.now() + pause > giveUpAt) throw error;
        onRetry(error);
        await delay(pause, undefined, { signal: this.closing.signal }).catch(() => undefined);
      }
    }
  }

  /** From now on each request gets one more attempt, for as long as some of them succeed. */
  async close(drain: () => Promise<unknown>): Promise<void> {
    this.closing.abort();
    this.stallTimer = setTimeout(() => {
      this.hasGivenUp = true;
      for (const attempt of this.attempts) attempt.abort(new RetryableError('no answer came before the shutdown', 0));
    }, STALL_LIMIT_MS);
    await drain().finally(() => clearTimeout(this.stallTimer));
  }

  private async attempt(outgoing: Outgoing): Promise<PartialSuccess | void> {
    if (this.hasGivenUp) throw new RetryableError('the exporter has shut down', 0);
    const { timeout } = this.config;
    const attempt = new AbortController();
    const expire = (): void => attempt.abort(new RetryableError(`no answer came within ${timeout} ms`, 0));
    const timer = setTimeout(expire, Math.min(timeout || Infinity, LONGEST_TIMER_MS));
    this.attempts.add(attempt);
    try {
      // A client may not notice an abort while it is still connecting.
      const aborted = new Promise<never>(
        (_, reject) => (attempt.signal.onabort = () => reject(attempt.signal.reason as Error)),
      );
      const result = await Promise.race([aborted, this.transport.send(outgoing, attempt.signal)]);
      this.stallTimer?.refresh();
      return result;
    } finally {
      clearTimeout(timer);
      this.attempts.delete(attempt);
    }
  }
}

function backOff(retry: RetryConfig, retries: number): number {
  const grown = retry.initial_interval * retry.multiplier ** retries || 0;
  const interval = retries === 0 ? grown : Math.min(grown, retry.max_interval);
  return interval * (1 + retry.randomization_factor * (2 * Math.random() - 1));
}
