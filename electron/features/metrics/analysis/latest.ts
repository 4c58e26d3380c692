import type { Point } from '../../../otlp/model';
import { toMillis, USUAL_INTERVAL, type Timeline } from './timeline';

/** The latest report of a writer. */
export class Latest {
  time = NaN;
  value = NaN;
  private interval = USUAL_INTERVAL;
  private startTime = 0n;

  /** `skipsReports` is for a delta series, whose silences are no guide to how often its writer reports. */
  constructor(private readonly skipsReports = false) {}

  set(point: Point, value: number): void {
    const time = toMillis(point.time);
    const sinceStart = time - toMillis(point.startTime);
    if (time > this.time) this.interval = Math.min(time - this.time, this.longestInterval(sinceStart));
    else if (Number.isNaN(this.time) && sinceStart >= 1000) this.interval = Math.min(sinceStart, USUAL_INTERVAL);
    this.time = time;
    this.value = value;
    this.startTime = point.startTime < point.time ? point.startTime : 0n;
  }

  private longestInterval(sinceStart: number): number {
    return this.skipsReports ? Math.max(this.interval, sinceStart) : Infinity;
  }

  /** Processes report out of phase. Until a writer is due again it keeps its value, or a sum would dip at its end. */
  isPending(timeline: Timeline): boolean {
    return timeline.end - this.time < this.interval * 0.95;
  }

  /** Whether the point is of a process that started only after this one had missed a report. */
  hasStoppedBefore({ startTime }: Point): boolean {
    return this.startTime > 0n && toMillis(startTime) > this.time + this.interval;
  }
}
