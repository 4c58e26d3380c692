import QuickLRU from 'quick-lru';
import { z } from 'zod';
import { forEachItem } from '../../../otlp/batch';
import { RetryableError } from '../../../otlp/errors';
import { isZeroId } from '../../../otlp/ids';
import type { Batch, ResourceGroup, Span } from '../../../otlp/model';
import { Outbox } from '../../component/batches/outbox';
import { append } from '../../component/batches/split';
import { clockOf } from '../../component/clock';
import type { CancelTimer, Clock } from '../../component/clock';
import { defineProcessor } from '../../component/contract';
import type { Processor, ProcessorContext } from '../../component/contract';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { fromLaterVersion, remark } from '../../component/schema/reading';
import { duration, noEffect } from '../../component/schema/schemas';
import { createDecider, policies } from './policies';
import type { Decision } from './policies';
import { sizeInBytes, someSpan, splitByTrace } from './trace';
import type { Trace } from './trace';

const TICK_MS = 100;
/** `num_traces` alone does not bound memory, as a trace may have any number of spans. */
const MAX_HELD_SPANS = 250_000;
const SPANS_PER_REQUEST = 2048;

const size = z.int().nonnegative().default(0);
const config = z.strictObject({
  policies: policies.default([]),
  decision_wait: duration.prefault('30s'),
  decision_wait_after_root_received: duration.prefault(0),
  num_traces: z.int().positive().default(50_000),
  block_on_overflow: z.boolean().default(false),
  sample_on_first_match: z.boolean().default(false),
  maximum_trace_size_bytes: size,
  decision_cache: z.strictObject({ sampled_cache_size: size, non_sampled_cache_size: size }).prefault({}),
  sampling_strategy: noEffectWhen(
    z.enum(['trace-complete', 'span-ingest']),
    (strategy) => strategy === 'span-ingest',
    'has no effect: traces are always judged whole',
  ),
  expected_new_traces_per_sec: noEffect(),
  drop_pending_traces_on_shutdown: noEffect(),
  num_shards: z
    .unknown()
    .superRefine((_, issues) => remark(issues, [], { message: fromLaterVersion('num_shards') }))
    .optional(),
  tail_storage: noEffect(),
});

interface HeldTrace extends Trace {
  bytes: number;
  dueAt: number;
}

class TailSampler implements Processor {
  /** Oldest first, which is the order in which they fall due. */
  private readonly held = new Map<string, HeldTrace>();
  /** When held traces fall due because their root has come, in that order. */
  private readonly dueAfterRoot = new Map<HeldTrace, number>();
  private heldSpans = 0;
  private readonly sampled: QuickLRU<string, Decision>;
  private readonly notSampled: QuickLRU<string, Decision>;
  private readonly decide: (trace: Trace) => Decision;
  private readonly outbox: Outbox;
  private outgoing: ResourceGroup<Span>[] = [];
  private outgoingSpans = 0;
  private readonly clock: Clock;
  private cancelTimer: CancelTimer | undefined;

  constructor(
    private readonly settings: z.output<typeof config>,
    private readonly context: ProcessorContext,
  ) {
    this.sampled = new QuickLRU({ maxSize: Math.max(settings.num_traces, settings.decision_cache.sampled_cache_size) });
    this.notSampled = new QuickLRU({
      maxSize: Math.max(settings.num_traces, settings.decision_cache.non_sampled_cache_size),
    });
    this.decide = createDecider(settings.policies, settings.sample_on_first_match, context);
    this.clock = clockOf(context);
    this.outbox = new Outbox(context);
  }

  async process(batch: Batch): Promise<Batch | undefined> {
    if (batch.signal !== 'traces') return batch;
    const parts = splitByTrace(batch.resources);
    this.admit(parts);
    for (const part of parts) {
      // Late spans, too, go by the outbox: if the request failed over them, its retry would double what is held.
      const decision = this.sampled.get(part.id) ?? this.notSampled.get(part.id);
      if (decision) this.carryOut(part, { ...decision, reason: `late span of a decided trace: ${decision.reason}` });
      else this.hold(part);
    }
    this.makeRoom();
    this.sendAndSchedule();
    await this.outbox.room();
  }

  mayRefuse(): boolean {
    const { block_on_overflow: blocks, num_traces: limit } = this.settings;
    return this.outbox.overflow !== undefined || (blocks && this.held.size >= limit);
  }

  flush(): Promise<void> {
    this.settleDue(Infinity);
    return this.outbox.flush();
  }

  heldItems(): number {
    return this.heldSpans + this.outbox.heldItems;
  }

  shutdown(): Promise<void> {
    this.settleDue(Infinity);
    return this.outbox.close();
  }

  private admit(parts: Trace[]): void {
    this.outbox.admit();
    const { block_on_overflow: blocks, num_traces: limit } = this.settings;
    const isNew = ({ id }: Trace): boolean => !this.held.has(id) && !this.sampled.get(id) && !this.notSampled.get(id);
    if (blocks && this.held.size >= limit && parts.some(isNew)) {
      throw new RetryableError(`${this.context.id} already holds num_traces (${limit}) traces`);
    }
  }

  private hold(part: Trace): void {
    const {
      decision_wait: wait,
      decision_wait_after_root_received: rootWait,
      maximum_trace_size_bytes: maxBytes,
    } = this.settings;
    const now = this.clock.elapsed();
    const trace = this.held.get(part.id) ?? { id: part.id, groups: [], spanCount: 0, bytes: 0, dueAt: now + wait };
    this.held.set(trace.id, trace);
    for (const group of part.groups) trace.groups.push(group);
    trace.spanCount += part.spanCount;
    this.heldSpans += part.spanCount;
    if (rootWait > 0 && !this.dueAfterRoot.has(trace) && someSpan(part, (span) => isZeroId(span.parentSpanId))) {
      this.dueAfterRoot.set(trace, now + rootWait);
    }
    if (maxBytes > 0 && (trace.bytes += sizeInBytes(part.groups)) > maxBytes) {
      this.settle(trace, { isSampled: false, reason: `larger than maximum_trace_size_bytes (${maxBytes})` });
    }
  }

  private makeRoom(): void {
    const { block_on_overflow: blocks, num_traces: limit } = this.settings;
    for (const oldest of this.held.values()) {
      if (!blocks && this.held.size > limit) {
        this.settle(oldest, { isSampled: false, reason: `pushed out before its decision: num_traces is ${limit}` });
      } else if (this.heldSpans > MAX_HELD_SPANS) this.settle(oldest);
      else break;
    }
  }

  private settleDue(now: number): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    for (const trace of this.held.values()) {
      if (trace.dueAt > now) break;
      this.settle(trace);
    }
    for (const [trace, dueAt] of this.dueAfterRoot) {
      if (dueAt > now) break;
      this.settle(trace);
    }
    this.sendAndSchedule();
  }

  private settle(trace: HeldTrace, decision = this.decide(trace)): void {
    this.held.delete(trace.id);
    this.dueAfterRoot.delete(trace);
    this.heldSpans -= trace.spanCount;
    (decision.isSampled ? this.sampled : this.notSampled).set(trace.id, decision);
    this.carryOut(trace, decision);
  }

  private carryOut({ groups, spanCount }: Trace, { isSampled, reason }: Decision): void {
    forEachItem(groups, (span) => this.context.explain(span, reason, isSampled));
    if (!isSampled) return;
    for (const group of groups) {
      for (const scoped of group.scopes) for (const span of scoped.items) append(this.outgoing, group, scoped, span);
    }
    this.outgoingSpans += spanCount;
    if (this.outgoingSpans >= SPANS_PER_REQUEST) this.send();
  }

  private send(): void {
    if (this.outgoingSpans > 0) this.outbox.send({ signal: 'traces', resources: this.outgoing });
    this.outgoing = [];
    this.outgoingSpans = 0;
  }

  private sendAndSchedule(): void {
    this.send();
    if (this.held.size > 0) this.cancelTimer ??= this.clock.after(TICK_MS, () => this.settleDue(this.clock.elapsed()));
  }
}

/** Holds each trace for a while, then keeps or drops the whole of it by policy. */
export const tailSamplingProcessor = defineProcessor({
  type: 'tail_sampling',
  signals: ['traces'],
  dependsOnTiming: true,
  config,
  create: (settings, context) => new TailSampler(settings, context),
});
