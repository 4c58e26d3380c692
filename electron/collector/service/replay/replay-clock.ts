import type { CancelTimer, Clock } from '../../component/clock';

/** A longer silence is skipped. One wrong timestamp would otherwise mean years of flushes. */
const LONGEST_SILENCE_MS = 600_000;

interface Timer {
  dueAt: number;
  run: () => void;
}

/** The time of the traffic that is replayed. It moves only when told to. */
export class ReplayClock implements Clock {
  private readonly timers = new Set<Timer>();

  constructor(private time: number) {}

  now(): number {
    return this.time;
  }

  elapsed(): number {
    return this.time;
  }

  after(ms: number, run: () => void): CancelTimer {
    const timer = { dueAt: this.time + Math.max(ms, 1), run };
    this.timers.add(timer);
    return () => void this.timers.delete(timer);
  }

  /** Runs the timers that fall due on the way, each at its own time. `settle` lets what one sent on arrive. */
  async advanceTo(time: number, settle: () => Promise<void>): Promise<void> {
    const skipFrom = this.time + LONGEST_SILENCE_MS;
    for (let next = this.earliest(); next && next.dueAt <= time; next = this.earliest()) {
      this.time = next.dueAt > skipFrom ? time : Math.max(this.time, next.dueAt);
      this.timers.delete(next);
      next.run();
      await settle();
    }
    this.time = Math.max(this.time, time);
  }

  /** Lets time pass for as long as something is still waited for. */
  async runOut(isWaiting: () => boolean, settle: () => Promise<void>): Promise<void> {
    const end = this.time + LONGEST_SILENCE_MS;
    for (let next = this.earliest(); next && next.dueAt <= end && isWaiting(); next = this.earliest()) {
      await this.advanceTo(next.dueAt, settle);
    }
  }

  private earliest(): Timer | undefined {
    let first: Timer | undefined;
    for (const timer of this.timers) if (!first || timer.dueAt < first.dueAt) first = timer;
    return first;
  }
}
