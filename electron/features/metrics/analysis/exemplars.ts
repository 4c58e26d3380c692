import type { Point } from '../../../otlp/model';
import type { Frame } from './fold';
import { toMillis } from './timeline';

/** A measurement that leads to its trace. */
export interface ChartExemplar {
  /** Milliseconds since the epoch. */
  time: number;
  value: number;
  traceId: string;
  spanId: string;
}

const MAX_EXEMPLARS = 200;

/** Keeps the largest exemplars of each step, since the slow request is the one worth opening. */
export class ExemplarPicker {
  private readonly bySlot = new Map<number, ChartExemplar[]>();
  private readonly stepsPerSlot: number;
  private readonly perSlot: number;

  constructor(private readonly frame: Frame) {
    this.stepsPerSlot = Math.ceil(frame.timeline.length / MAX_EXEMPLARS);
    this.perSlot = Math.max(1, Math.floor(MAX_EXEMPLARS / frame.timeline.length));
  }

  add(point: Point): void {
    if (!('exemplars' in point)) return;
    for (const { time, value, traceId, spanId } of point.exemplars) {
      const at = time || point.time;
      if (traceId === '' || at < this.frame.from || !Number.isFinite(Number(value ?? NaN))) continue;
      this.offer({ time: toMillis(at), value: Number(value), traceId, spanId });
    }
  }

  private offer(exemplar: ChartExemplar): void {
    const slot = Math.floor(this.frame.timeline.stepOf(exemplar.time) / this.stepsPerSlot);
    const kept = this.bySlot.get(slot) ?? [];
    // Cumulative points repeat an exemplar until a newer one replaces it.
    if (kept.some(({ traceId, spanId }) => traceId === exemplar.traceId && spanId === exemplar.spanId)) return;
    this.bySlot.set(slot, [...kept, exemplar].sort((a, b) => b.value - a.value).slice(0, this.perSlot));
  }

  picked(): ChartExemplar[] {
    return [...this.bySlot.values()].flat().sort((a, b) => a.time - b.time);
  }
}

/**
 * The few that a chart draws: the most extreme first, and none so close in time to a more extreme one that they would
 * crowd each other. `spanMs` is the time that the chart covers.
 */
export function prominentExemplars(exemplars: readonly ChartExemplar[], most: number, spanMs: number): ChartExemplar[] {
  const leastGap = spanMs / (most * 4);
  const drawn: ChartExemplar[] = [];
  for (const exemplar of exemplars.toSorted((a, b) => Math.abs(b.value) - Math.abs(a.value))) {
    if (drawn.length === most) break;
    if (drawn.every(({ time }) => Math.abs(time - exemplar.time) >= leastGap)) drawn.push(exemplar);
  }
  return drawn;
}
