import { expect, test } from 'vitest';
import { prominentExemplars } from '../../../electron/features/metrics/analysis/exemplars';

test('a chart draws the most extreme exemplars, and one of those that lie together', () => {
  const values: Record<number, number> = { 10: 90, 11: 95, 50: -80, 90: 70 };
  const all = Array.from({ length: 100 }, (_, time) => ({ time, value: values[time] ?? 1, traceId: 'a', spanId: 'b' }));
  expect(prominentExemplars(all, 3, 100).map(({ value }) => value)).toEqual([95, -80, 70]);
});
