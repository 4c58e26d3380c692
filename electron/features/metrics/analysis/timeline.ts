/** The steps of a chart. Times are milliseconds since the epoch; a step runs from the edge before it to its own. */

const ROUND_STEPS = [0.01, 0.1, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600].map((s) => s * 1000);
const HOUR = 3_600_000;

/** The SDKs' default export interval, assumed until a series has reported twice. */
export const USUAL_INTERVAL = 60_000;

export function toMillis(nanos: bigint): number {
  return Number(nanos / 1000n) / 1000;
}

export class Timeline {
  private constructor(
    readonly edges: number[],
    /** Reports this close together are one collection, stamped instrument by instrument. */
    private readonly tolerance: number,
    readonly isDownsampled: boolean,
  ) {}

  /** A step for each report, so that values are exact; or even steps, if there are too many. `times` ascend. */
  static ofReports(times: number[], maxSteps: number): Timeline {
    const first = times[0] ?? 0;
    const last = times.at(-1) ?? 0;
    const tolerance = Math.min(Math.max((last - first) / 1000, 20), 250);
    const edges: number[] = [];
    let opened = -Infinity;
    for (const time of times) {
      if (time - opened > tolerance) opened = time;
      else edges.pop();
      edges.push(time);
    }
    return edges.length > maxSteps ? Timeline.even(first, last, maxSteps) : new Timeline(edges, tolerance, false);
  }

  /** Edges lie on round times, so that they stay put while data arrives. */
  static even(first: number, last: number, maxSteps: number): Timeline {
    const least = (last - first) / Math.max(1, maxSteps - 2);
    const step = ROUND_STEPS.find((round) => round >= least) ?? Math.ceil(least / HOUR) * HOUR;
    const edges: number[] = [];
    for (let edge = Math.ceil(first / step) * step; edge < last; edge += step) edges.push(edge);
    return new Timeline([...edges, last], 0.001, true);
  }

  get length(): number {
    return this.edges.length;
  }

  get end(): number {
    return this.edges.at(-1) ?? 0;
  }

  stepOf(time: number): number {
    let low = 0;
    let high = this.edges.length - 1;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.edges[middle] ?? Infinity) < time) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Visits each step that the interval covers, with its share of the interval. The shares add up to 1. */
  spread(start: number, end: number, visit: (step: number, share: number) => void): void {
    const last = this.stepOf(end);
    let reached = start;
    for (let step = this.stepOf(start + this.tolerance); step < last; step++) {
      const edge = this.edges[step] ?? end;
      visit(step, (edge - reached) / (end - start));
      reached = edge;
    }
    visit(last, reached === start ? 1 : (end - reached) / (end - start));
  }
}
