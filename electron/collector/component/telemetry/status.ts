/** How each component is doing, worked out from its counters. */
import type { CollectorView, Reading } from '../contract';
import type { Parts } from './while-running';

export type Status = 'Starting' | 'OK' | 'RecoverableError' | 'PermanentError' | 'Stopping';

export interface ComponentStatus {
  kind: Reading['kind'] | 'extension';
  id: string;
  /** An extension has none. */
  pipeline?: string;
  status: Status;
  error?: string;
  sinceMs: number;
}

/** A stretch of time in which a component rejected items or lost them. */
export interface Outage {
  reading: Reading;
  items: number;
  isOver: boolean;
}

type Subject = Pick<ComponentStatus, 'kind' | 'id' | 'pipeline'>;

const CHECK_EVERY_MS = 1000;
const REJECTING = 'it rejects items';

export class StatusBoard {
  private statuses = new Map<string, ComponentStatus>();
  private readonly flows = new Map<string, { passed: number; lost: number; outage?: Outage }>();

  constructor(
    private readonly collector: CollectorView,
    private readonly onOutage?: (outage: Outage) => void,
  ) {
    // What went wrong before the board was there is no news.
    for (const reading of collector.readings()) this.flows.set(keyOf(reading), flowOf(reading));
  }

  /** Keeps the times true between questions. */
  keepChecking(parts: Parts): this {
    const timer = setInterval(() => this.check(), CHECK_EVERY_MS).unref();
    parts.defer(() => clearInterval(timer));
    return this;
  }

  check(): ComponentStatus[] {
    const { collector } = this;
    const statuses = [
      ...collector.config.extensions.map(({ id }) => this.statusOf({ kind: 'extension', id })),
      ...collector.readings().map((reading) => this.statusOf(reading, this.troubleOf(reading))),
    ];
    this.statuses = new Map(statuses.map((status) => [keyOf(status), status]));
    return [...this.statuses.values()];
  }

  private statusOf({ kind, id, pipeline }: Subject, trouble?: string): ComponentStatus {
    const { phase, endpoints } = this.collector;
    const failure = endpoints.find((each) => each.component === id && each.failure)?.failure?.message;
    const running = failure ? 'PermanentError' : trouble ? 'RecoverableError' : 'OK';
    const status = ({ starting: 'Starting', running, stopping: 'Stopping' } as const)[phase];
    const known = this.statuses.get(keyOf({ kind, id, pipeline }));
    const sinceMs = known?.status === status ? known.sinceMs : Date.now();
    return { kind, id, pipeline, status, error: failure ?? trouble, sinceMs };
  }

  /** An outage begins with a lost item, and ends once items get through and none is lost. */
  private troubleOf(reading: Reading): string | undefined {
    // What these hand in is refused further on, by a component that says so itself.
    if (reading.kind === 'receiver' || reading.kind === 'connector') return undefined;
    const before = this.flows.get(keyOf(reading)) ?? { passed: 0, lost: 0 };
    const now = flowOf(reading);
    let { outage } = before;
    if (now.lost > before.lost) {
      outage = { reading, items: (outage?.items ?? 0) + now.lost - before.lost, isOver: false };
      if (!before.outage) this.onOutage?.(outage);
    } else if (outage && now.passed > before.passed) {
      this.onOutage?.({ ...outage, isOver: true });
      outage = undefined;
    }
    this.flows.set(keyOf(reading), { ...now, outage });
    const { lastError, queued = 0 } = reading.delivery ?? {};
    if (outage) return lastError ?? REJECTING;
    return queued > 0 ? lastError : undefined;
  }
}

function keyOf({ kind, id, pipeline }: Subject): string {
  return `${kind} ${id} ${pipeline}`;
}

function flowOf({ passed, refused, delivery }: Reading): { passed: number; lost: number } {
  return { passed: delivery?.sent ?? passed, lost: refused + (delivery?.failed ?? 0) };
}
