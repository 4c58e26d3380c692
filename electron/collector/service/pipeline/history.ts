import type { Signal } from '../../../otlp/model';
import type { Receipt } from '../../component/contract';
import { RecentItems } from '../inspection/recent-items';
import { RecentTraffic } from '../inspection/recent-traffic';
import { TraceJourneys } from '../inspection/trace-journeys';

/** Items that went over one edge of the graph. */
export class LinkCounts {
  succeeded = 0;
  failed = 0;

  async count(items: number, send: () => void | Promise<void>): Promise<void> {
    try {
      await send();
      this.succeeded += items;
    } catch (error) {
      this.failed += items;
      throw error;
    }
  }
}

export class StageHistory {
  itemsIn = 0;
  itemsOut = 0;
  /** Items that the processor rejected with an error. */
  refused = 0;
  readonly recentItems = new RecentItems();
  readonly traces = new TraceJourneys();
}

/** A map that makes what it lacks. */
class Lazy<T> {
  private readonly made = new Map<string, T>();

  constructor(private readonly make: new () => T) {}

  of(id: string): T {
    const value = this.made.get(id) ?? new this.make();
    this.made.set(id, value);
    return value;
  }

  values(): Iterable<T> {
    return this.made.values();
  }
}

/** What has gone through a pipeline. It belongs to the ids, not to the components, and so runs on across a reload. */
export class PipelineHistory {
  readonly inputs = new Lazy(LinkCounts);
  readonly stages = new Lazy(StageHistory);
  readonly outputs = new Lazy(LinkCounts);
  readonly traces = new TraceJourneys();
}

export class History {
  readonly pipelines = new Lazy(PipelineHistory);
  readonly receipts: (Receipt & { counts: LinkCounts })[] = [];
  private traffic = new Lazy(RecentTraffic);
  private inside = new Lazy(RecentTraffic);

  /** The counts stay. */
  forgetRecords(): void {
    this.traffic = new Lazy(RecentTraffic);
    this.forgetTrafficInside();
    for (const { traces, stages } of this.pipelines.values()) {
      traces.clear();
      for (const stage of stages.values()) {
        stage.recentItems.clear();
        stage.traces.clear();
      }
    }
  }

  /** What lately left a pipeline, kept only while one of its exporters has a preview. */
  trafficOutOf(pipeline: string): RecentTraffic {
    return this.traffic.of(pipeline);
  }

  receivedBy(receiver: string, signal: Signal, transport?: string): LinkCounts {
    const known = this.receipts.find(
      (each) => each.receiver === receiver && each.signal === signal && each.transport === transport,
    );
    if (known) return known.counts;
    const counts = new LinkCounts();
    this.receipts.push({ receiver, signal, transport, counts });
    return counts;
  }

  /** What lately left one of a pipeline's processors or, with none named, entered a pipeline that a connector feeds. */
  trafficInside(pipeline: string, processor = ''): RecentTraffic {
    return this.inside.of(`${pipeline} ${processor}`);
  }

  /** For a reload or a switch, after which those records no longer show what the processors do. */
  forgetTrafficInside(): void {
    this.inside = new Lazy(RecentTraffic);
  }

  trafficFrom(receiver: string, signal: Signal): RecentTraffic {
    return this.traffic.of(`${receiver} ${signal}`);
  }
}
