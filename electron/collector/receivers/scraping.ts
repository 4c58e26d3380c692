/** Timing, counting and reporting for a receiver that goes and reads its metrics. */
import { setMaxListeners } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { countItems } from '../../otlp/batch';
import type { Batch, Metric, ResourceGroup } from '../../otlp/model';
import { messageOf } from '../../shared/errors';
import type { Lifecycle, ReceiverContext } from '../component/contract';
import { duration } from '../component/schema/schemas';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export const scheduleFields = {
  collection_interval: duration.refine((ms) => ms > 0, 'must be positive').prefault('1m'),
  initial_delay: duration.prefault('1s'),
  /** 0 is none. */
  timeout: duration.default(0),
};

type Schedule = Record<keyof typeof scheduleFields, number>;

export interface Scraped {
  resources: ResourceGroup<Metric>[];
  /** The points that had to be left out, and why. */
  errors?: { count: number; message: string };
}

export interface Scraper {
  /** What its points are counted under. */
  name: string;
  /** What it reads, as refusals name it. */
  source: string;
  /** What the user can do about a failure. */
  fix: string;
  /** The `transport` label of the receiver's counters. */
  transport?: string;
  schedule: Schedule;
  scrape(abort: AbortSignal): Promise<Scraped>;
  /** What to pass on in place of a scrape that failed or timed out. */
  afterFailure?(): ResourceGroup<Metric>[];
}

/** A scraper never overlaps itself: the turns that it misses are skipped. */
export function scraping(context: ReceiverContext, scrapers: Scraper[]): Required<Lifecycle> {
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  let loops: Promise<void>[] = [];
  return {
    start() {
      loops = scrapers.map((scraper) => new ScrapeLoop(context, scraper, stopping.signal).run());
    },
    async shutdown() {
      stopping.abort();
      await Promise.all(loops);
    },
  };
}

class ScrapeLoop {
  /** Can outlast its timeout, if it takes no notice of the abort. */
  private reading: Promise<unknown> | undefined;

  constructor(
    private readonly context: ReceiverContext,
    private readonly scraper: Scraper,
    private readonly stopping: AbortSignal,
  ) {}

  async run(): Promise<void> {
    const { initial_delay, collection_interval } = this.scraper.schedule;
    let due = performance.now() + initial_delay;
    while (await this.waitUntil(due)) {
      await this.turn().catch((error) =>
        this.report(`its points were refused: ${messageOf(error)}`, 'The Pipeline view shows which component failed.'),
      );
      due += collection_interval * Math.max(Math.ceil((performance.now() - due) / collection_interval), 1);
    }
  }

  /** False once the receiver stops. */
  private async waitUntil(due: number): Promise<boolean> {
    do {
      const wait = Math.min(Math.max(due - performance.now(), 0), LONGEST_TIMER_MS);
      await delay(wait, undefined, { signal: this.stopping }).catch(() => undefined);
    } while (!this.stopping.aborted && performance.now() < due);
    return !this.stopping.aborted;
  }

  private async turn(): Promise<void> {
    const { context, scraper } = this;
    const { resources, errors } = await this.read().catch((error): Scraped => ({
      resources: scraper.afterFailure?.() ?? [],
      errors: { count: 1, message: messageOf(error) },
    }));
    if (this.stopping.aborted) return;
    const batch: Batch = { signal: 'metrics', resources };
    const scraped = countItems(batch);
    context.reportScrape({ scraper: scraper.name, scraped, errored: errors?.count ?? 0 });
    if (errors?.message) this.report(errors.message, scraper.fix);
    if (scraped > 0) await context.next(batch, scraper.transport);
  }

  private async read(): Promise<Scraped> {
    if (this.reading) throw new Error('an earlier scrape has still not ended');
    const { timeout } = this.scraper.schedule;
    const attempt = new AbortController();
    const stop = (): void => attempt.abort(new Error(`no answer came within ${timeout} ms`));
    const aborted = new Promise<never>(
      (_, reject) => (attempt.signal.onabort = () => reject(attempt.signal.reason as Error)),
    );
    const timer = timeout > 0 ? setTimeout(stop, Math.min(timeout, LONGEST_TIMER_MS)) : undefined;
    this.stopping.addEventListener('abort', stop);
    try {
      const reading = this.scraper.scrape(attempt.signal).finally(() => (this.reading = undefined));
      this.reading = reading;
      return await Promise.race([aborted, reading]);
    } finally {
      clearTimeout(timer);
      this.stopping.removeEventListener('abort', stop);
    }
  }

  private report(cause: string, fix: string): void {
    const { source } = this.scraper;
    this.context.reportRefusal({ cause: `scraping ${source}: ${cause}`, fix, from: source });
  }
}
