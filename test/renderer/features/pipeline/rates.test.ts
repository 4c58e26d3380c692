import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { inputKey, RateMeter, stepKey, type Rates } from '../../../../renderer/features/pipeline/graph/rates';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function meter() {
  let rate: number | undefined;
  const rates = new RateMeter((all) => (rate = all.get(stepKey('traces', 'receiver', 'otlp'))));
  const read = (accepted: number) =>
    rates.read([{ id: 'traces', receivers: [{ id: 'otlp', accepted }], processors: [], exporters: [] }] as any);
  return { read, reset: () => rates.reset(), rate: () => rate };
}

test('steady traffic gives its rate, and once it ends the rate and the timer go', () => {
  const { read, rate } = meter();
  read(5000);
  expect([rate(), vi.getTimerCount()]).toEqual([undefined, 0]);
  for (let step = 1; step <= 60; step++) {
    vi.advanceTimersByTime(250);
    read(5000 + 25 * step);
    if (step > 12) expect(Math.abs(rate()! - 100)).toBeLessThan(10);
  }
  vi.advanceTimersByTime(12_000);
  expect([rate(), vi.getTimerCount()]).toEqual([undefined, 0]);
});

test('a burst after a quiet hour is spread over ten seconds, and what came during a pause is no burst', () => {
  const { read, reset, rate } = meter();
  read(0);
  vi.advanceTimersByTime(3_600_000);
  read(50);
  expect(rate()).toBe(5);
  reset();
  read(9000);
  expect(rate()).toBeUndefined();
});

test('a reload that brings back a step with old counts is no burst', () => {
  let all: Rates = new Map();
  const rates = new RateMeter((latest) => (all = latest));
  const read = (accepted: number, processors: object[]) =>
    rates.read([{ id: 'logs', receivers: [{ id: 'otlp', accepted }], processors, exporters: [] }] as any);
  read(10, []);
  read(10, [{ id: 'batch', itemsIn: 5000, itemsOut: 5000 }]);
  expect(all.size).toBe(0);
  read(13, [{ id: 'batch', itemsIn: 5003, itemsOut: 5003 }]);
  expect(all.get(inputKey('logs'))).toBe(3);
});
