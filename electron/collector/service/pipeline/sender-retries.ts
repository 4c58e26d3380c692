import { createHash } from 'node:crypto';
import { RetryableError } from '../../../otlp/errors';
import type { Batch } from '../../../otlp/model';
import { encodeProtobuf } from '../../../otlp/protobuf/codec';
import type { Consumer } from '../../component/contract';

const MAX_REMEMBERED = 50_000;
/** From one attempt to the next. SDKs and the Collector pause for under a minute. */
const REMEMBER_MS = 300_000;
/** A sender may give up on an answer that takes longer, and try again while its first attempt is still under way. */
const SLOW_MS = 250;

/** Where a request is about to go. */
export interface Route {
  consume: Consumer;
  hasProcessors: boolean;
  mayRefuse: boolean;
}

interface Attempt {
  fingerprint: () => string;
  startedAt: number;
  result: Promise<void>;
}

const fingerprintOf = (batch: Batch): string => createHash('sha256').update(encodeProtobuf(batch)).digest('base64');

/**
 * Knows a request that comes again after a refusal, and keeps it from the exporters that took it the first time. OTLP
 * gives a request no id, so it is known by its content, which is read only while a refusal is in sight or remembered.
 */
export class SenderRetries {
  /** By fingerprint, the longest silent first. */
  private readonly refused = new Map<string, { deliveredTo: Set<string>; at: number }>();
  private readonly underWay = new Set<Attempt>();

  async consume(batch: Batch, route: Route): Promise<void> {
    let known: string | undefined;
    const fingerprint = (): string => (known ??= fingerprintOf(batch));
    // Processors change a batch in place, so afterwards would be too late.
    if (route.mayRefuse && route.hasProcessors) fingerprint();
    const twin = route.mayRefuse ? this.slowTwinOf(fingerprint) : undefined;
    // If that is refused, so is this. If it is taken, this may be a request of its own.
    if (twin) await twin.result;

    const deliveredTo = this.recall(fingerprint) ?? new Set();
    const attempt = { fingerprint, startedAt: Date.now(), result: route.consume({ ...batch, deliveredTo }) };
    if (route.mayRefuse) this.underWay.add(attempt);
    try {
      await attempt.result;
    } catch (error) {
      if (error instanceof RetryableError && deliveredTo.size > 0) this.remember(fingerprint(), deliveredTo);
      throw error;
    } finally {
      this.underWay.delete(attempt);
    }
  }

  private slowTwinOf(fingerprint: () => string): Attempt | undefined {
    const slowSince = Date.now() - SLOW_MS;
    return [...this.underWay].find((other) => other.startedAt <= slowSince && other.fingerprint() === fingerprint());
  }

  private recall(fingerprint: () => string): Set<string> | undefined {
    for (const [key, { at }] of this.refused) {
      if (this.refused.size <= MAX_REMEMBERED && Date.now() - at < REMEMBER_MS) break;
      this.refused.delete(key);
    }
    if (this.refused.size === 0) return undefined;
    const earlier = this.refused.get(fingerprint());
    this.refused.delete(fingerprint());
    return earlier?.deliveredTo;
  }

  private remember(fingerprint: string, deliveredTo: Set<string>): void {
    this.refused.delete(fingerprint);
    this.refused.set(fingerprint, { deliveredTo, at: Date.now() });
  }
}
