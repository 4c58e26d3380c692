import { useEffect, useEffectEvent, useState } from 'react';
import type { PipelineView } from '../../../../electron/features/pipeline/contract';

const WINDOW_MS = 10_000;
const TICK_MS = 1000;

interface Reading {
  atMs: number;
  counters: Map<string, number>;
}

/** Items a second, by step. */
export type Rates = Map<string, number>;

export const stepKey = (pipeline: string, kind: string, id: string): string => `${pipeline} ${kind} ${id}`;

export const inputKey = (pipeline: string): string => stepKey(pipeline, 'input', '');

/** What each receiver and processor has passed on, and what each exporter was given. */
function countersOf(pipelines: PipelineView[]): Map<string, number> {
  return new Map(
    pipelines.flatMap(({ id: pipeline, receivers, processors, exporters }) => [
      // A receiver counts a batch only once it is stored, which would make the first edge lag behind the rest.
      [inputKey(pipeline), processors[0]?.itemsIn ?? receivers.reduce((sum, { accepted }) => sum + accepted, 0)],
      ...receivers.map(({ id, accepted }) => [stepKey(pipeline, 'receiver', id), accepted] as const),
      ...processors.map(({ id, itemsOut }) => [stepKey(pipeline, 'processor', id), itemsOut] as const),
      ...exporters.map(({ id, sent }) => [stepKey(pipeline, 'exporter', id), sent] as const),
    ]),
  );
}

const stepsIn = (counters?: Reading['counters']): string => [...(counters?.keys() ?? [])].join('\n');

/** Keeps the readings in the window, and the last before it: a counter stands still between readings. */
function withinWindow(readings: Reading[], nowMs: number): Reading[] {
  return readings.slice(
    Math.max(
      0,
      readings.findLastIndex(({ atMs }) => atMs <= nowMs - WINDOW_MS),
    ),
  );
}

/** Only steps that have moved are listed. */
function ratesOf(readings: Reading[], nowMs: number): Rates {
  const rates: Rates = new Map();
  for (const [key, count] of readings.at(-1)?.counters ?? []) {
    const first = readings.find(({ counters }) => counters.has(key));
    const items = count - (first?.counters.get(key) ?? count);
    const spanMs = Math.min(WINDOW_MS, Math.max(TICK_MS, nowMs - (first?.atMs ?? nowMs)));
    if (items > 0) rates.set(key, (items * 1000) / spanMs);
  }
  return rates;
}

/** Turns the counters' changes into rates. It has a timer only while some rate is above zero. */
export class RateMeter {
  private readings: Reading[] = [];
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly onChange: (rates: Rates) => void) {}

  read(pipelines: PipelineView[]): void {
    const counters = countersOf(pipelines);
    // After a reload, an input may be read from another step's counter, and the jump is not traffic.
    if (stepsIn(counters) !== stepsIn(this.readings.at(-1)?.counters)) this.readings = [];
    this.readings.push({ atMs: performance.now(), counters });
    if (this.timer === undefined) this.publish();
  }

  /** The next reading is a new start, and not a burst. */
  reset(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.readings = [];
  }

  private publish(): void {
    const nowMs = performance.now();
    this.readings = withinWindow(this.readings, nowMs);
    const rates = ratesOf(this.readings, nowMs);
    this.timer = rates.size > 0 ? setTimeout(() => this.publish(), TICK_MS) : undefined;
    this.onChange(rates);
  }
}

/** A pause holds the figures still. A reload takes the counters back to zero, and so is a new start. */
export function useRates(pipelines: PipelineView[], countedSinceMs: number, isPaused: boolean): Rates {
  const [rates, setRates] = useState<Rates>(new Map());
  const [meter] = useState(() => new RateMeter(setRates));
  useEffect(() => () => meter.reset(), [meter, countedSinceMs, isPaused]);
  const read = useEffectEvent(() => isPaused || meter.read(pipelines));
  useEffect(() => void read(), [pipelines, countedSinceMs]);
  return rates;
}
