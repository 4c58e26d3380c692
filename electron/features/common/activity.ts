import { EventEmitter } from 'node:events';

const THROTTLE_MS = 50;
const RATE_WINDOW_MS = 5000;
const RATE_DECAY_TICK_MS = 1000;

/** Tells the live feed that something changed: at once after a quiet spell, then at most every 50 ms. */
export class Activity extends EventEmitter<{ change: [] }> {
  readonly startedAtMs = Date.now();
  private recent: { atMs: number; items: number }[] = [];
  private throttle: NodeJS.Timeout | undefined;
  private decay: NodeJS.Timeout | undefined;
  private isDirty = false;

  constructor() {
    super();
    this.setMaxListeners(0);
  }

  readonly changed = (): void => {
    this.isDirty = true;
    if (!this.throttle) this.publish();
  };

  stored(items: number): void {
    this.recent.push({ atMs: Date.now(), items });
    this.changed();
  }

  get itemsPerSecond(): number {
    return this.recent.reduce((sum, { items }) => sum + items, 0) / (RATE_WINDOW_MS / 1000);
  }

  private publish(): void {
    this.throttle = undefined;
    if (!this.isDirty) return;
    this.isDirty = false;
    this.throttle = setTimeout(() => this.publish(), THROTTLE_MS).unref();
    const windowStart = Date.now() - RATE_WINDOW_MS;
    this.recent = this.recent.filter(({ atMs }) => atMs > windowStart);
    // Ticks only until the rate is back at zero, so an idle engine sleeps.
    clearTimeout(this.decay);
    if (this.recent.length > 0) this.decay = setTimeout(this.changed, RATE_DECAY_TICK_MS).unref();
    this.emit('change');
  }
}
