import { z } from 'zod';
import { countItems, forEachItem } from '../../../otlp/batch';
import type { Batch, ResourceGroup, Span } from '../../../otlp/model';
import { groupItemsBy } from '../../component/batches/group-items';
import { Outbox } from '../../component/batches/outbox';
import { clockOf } from '../../component/clock';
import type { CancelTimer, Clock } from '../../component/clock';
import { defineProcessor } from '../../component/contract';
import type { Processor, ProcessorContext } from '../../component/contract';
import { duration } from '../../component/schema/schemas';

/** `num_traces` counts traces, which may be of any size. Beyond this, the oldest go on early. */
const MAX_HELD_SPANS = 200_000;

const unsupported = z
  .boolean()
  .refine((isOn) => !isOn, 'is not supported, by the Collector either')
  .default(false);

const config = z.strictObject({
  wait_duration: duration.prefault('1s'),
  num_traces: z.int().positive().default(1_000_000),
  num_workers: z.int().positive().default(1),
  discard_orphans: unsupported,
  store_on_disk: unsupported,
});

interface HeldTrace {
  resources: ResourceGroup<Span>[];
  spans: number;
  dueAt: number;
}

class TraceGrouper implements Processor {
  /** The oldest comes first. */
  private readonly traces = new Map<string, HeldTrace>();
  private spans = 0;
  private cancelTimer: CancelTimer | undefined;
  private readonly outbox: Outbox;
  private readonly clock: Clock;

  constructor(
    private readonly settings: z.output<typeof config>,
    private readonly context: ProcessorContext,
  ) {
    this.outbox = new Outbox(context);
    this.clock = clockOf(context);
  }

  async process(batch: Batch): Promise<undefined> {
    if (batch.signal !== 'traces') return;
    this.outbox.admit();
    const dueAt = this.clock.elapsed() + this.settings.wait_duration;
    for (const [id, resources] of groupItemsBy(batch.resources, ({ traceId }) => traceId)) {
      const trace = this.traces.get(id) ?? { resources: [], spans: 0, dueAt };
      const spans = countItems({ signal: 'traces', resources });
      for (const group of resources) trace.resources.push(group);
      trace.spans += spans;
      this.spans += spans;
      this.traces.set(id, trace);
    }
    this.keepWithinLimits();
    this.cancelTimer ??= this.clock.after(this.settings.wait_duration, () => this.release(this.clock.elapsed()));
    await this.outbox.room();
  }

  mayRefuse(): boolean {
    return this.outbox.overflow !== undefined;
  }

  heldItems(): number {
    return this.spans + this.outbox.heldItems;
  }

  flush(): Promise<void> {
    this.release(Infinity);
    return this.outbox.flush();
  }

  shutdown(): Promise<void> {
    this.release(Infinity);
    return this.outbox.close();
  }

  private keepWithinLimits(): void {
    const { num_traces: limit } = this.settings;
    for (const [id, trace] of this.traces) {
      const isEvicted = this.traces.size > limit;
      if (!isEvicted && this.spans <= MAX_HELD_SPANS) return;
      const reason = isEvicted
        ? `pushed out by newer traces before wait_duration was over (num_traces: ${limit})`
        : `passed on before wait_duration was over, since ${MAX_HELD_SPANS} spans are held`;
      forEachItem(trace.resources, (span) => this.context.explain(span, reason, !isEvicted));
      this.forget(id, trace);
      if (!isEvicted) this.outbox.send({ signal: 'traces', resources: trace.resources });
    }
  }

  /** Sends each trace that is due by then as a batch of its own. */
  private release(until: number): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    for (const [id, trace] of this.traces) {
      if (trace.dueAt > until) {
        this.cancelTimer = this.clock.after(trace.dueAt - until, () => this.release(this.clock.elapsed()));
        return;
      }
      this.forget(id, trace);
      this.outbox.send({ signal: 'traces', resources: trace.resources });
    }
  }

  private forget(id: string, { spans }: HeldTrace): void {
    this.traces.delete(id);
    this.spans -= spans;
  }
}

/** Holds spans back, so that each trace goes on in one batch. */
export const groupByTraceProcessor = defineProcessor({
  type: 'groupbytrace',
  signals: ['traces'],
  dependsOnTiming: true,
  config,
  create: (settings, context) => new TraceGrouper(settings, context),
});
