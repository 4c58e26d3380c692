/** Holds a query to its limits, and makes it take turns with everything else on the thread. */
import { executionError } from './errors';

/** How long a query runs before it lets others run. */
const SLICE_MS = 4;
/** About this many samples are handled between two looks at the clock. */
const WORK_PER_CHECK = 10_000;
/** A series' labels and arrays take as much memory as this many samples. */
export const SERIES_COST = 100;

export class Budget {
  private samples = 0;
  private work = 0;
  private sliceEnd = performance.now() + SLICE_MS;

  /** `nextTurn` resolves in a later turn of the event loop, or rejects if the query is to end. */
  constructor(
    private readonly maxSamples: number,
    private readonly nextTurn: () => Promise<void>,
  ) {}

  /** Call it before making room for that many samples. */
  take(samples: number): void {
    this.samples += samples;
    if (this.samples <= this.maxSamples) return;
    throw executionError(
      `query processing would load too many samples into memory (the limit is ${this.maxSamples}): ` +
        'select fewer series, a shorter time or a longer step',
    );
  }

  /** Whether it is time to `pause`, after work on that many samples. */
  isDue(work: number): boolean {
    if ((this.work += work) < WORK_PER_CHECK) return false;
    this.work = 0;
    return performance.now() >= this.sliceEnd;
  }

  async pause(): Promise<void> {
    await this.nextTurn();
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  /** A loop that pauses when it is due, for items as costly as a series. */
  async each<Item>(items: Iterable<Item>, visit: (item: Item) => void): Promise<void> {
    for (const item of items) {
      visit(item);
      if (this.isDue(WORK_PER_CHECK)) await this.pause();
    }
  }

  async map<Item, Result>(items: Iterable<Item>, convert: (item: Item) => Result): Promise<Result[]> {
    const results: Result[] = [];
    await this.each(items, (item) => results.push(convert(item)));
    return results;
  }

  /** A loop that pauses when it is due, where each turn handles about `work` samples. */
  async repeat(count: number, work: number, visit: (index: number) => void): Promise<void> {
    for (let index = 0; index < count; index++) {
      visit(index);
      if (this.isDue(work)) await this.pause();
    }
  }
}
