import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { scraping } from '../../../electron/collector/receivers/scraping';
import { gauge, point } from '../../support/metric-points';
import { scrapeContext } from '../../support/scraping';
import { batch } from '../../support/telemetry';

vi.mock('node:timers/promises', () => ({
  // The fake clock does not reach this module.
  setTimeout: (ms, _value, { signal }) =>
    new Promise((resolve) => {
      if (signal.aborted) resolve(undefined);
      setTimeout(resolve, ms);
      signal.addEventListener('abort', resolve);
    }),
}));

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function run(takesMs: number, timeout: number, next?) {
  const seen = scrapeContext(next);
  const began = Date.now();
  const starts: number[] = [];
  const scrape = async () => {
    starts.push(Date.now() - began);
    await new Promise((resolve) => setTimeout(resolve, takesMs));
    return { resources: batch('metrics', [gauge('m', [point(), point()])]).resources };
  };
  const schedule = { initial_delay: 10, collection_interval: 100, timeout };
  const loops = scraping(seen.context, [{ name: 'slow', source: 'it', fix: '', schedule, scrape }]);
  loops.start();
  return { ...seen, starts, loops };
}

test('keeps to the interval, skips the turns that it misses, and stops in mid-scrape', async () => {
  const { starts, counts, batches, refusals, loops } = run(250, 0);
  await vi.advanceTimersByTimeAsync(700);
  await loops.shutdown();
  await vi.advanceTimersByTimeAsync(700);
  expect(starts).toEqual([10, 310, 610]);
  expect(counts).toEqual(Array(2).fill({ scraper: 'slow', scraped: 2, errored: 0 }));
  expect([batches.length, refusals]).toEqual([2, []]);
});

test('a scrape that ignores its timeout is reported, and is not started twice', async () => {
  const { starts, counts, batches, refusals, loops } = run(150, 50);
  await vi.advanceTimersByTimeAsync(220);
  await loops.shutdown();
  expect(starts).toEqual([10, 210]);
  expect(refusals).toEqual([
    'scraping it: no answer came within 50 ms',
    'scraping it: an earlier scrape has still not ended',
  ]);
  expect([batches, counts.map(({ errored }) => errored)]).toEqual([[], [1, 1]]);
});

test('goes on when the pipeline refuses', async () => {
  const { refusals, loops } = run(1, 0, () => Promise.reject(new Error('full')));
  await vi.advanceTimersByTimeAsync(150);
  await loops.shutdown();
  expect(refusals).toEqual(Array(2).fill('scraping it: its points were refused: full'));
});
