import { expect, test } from 'vitest';
import { changeText } from '../../../electron/features/replay/analysis/wording';

test.each([
  [100, 100, ''],
  [0, 5, 'new'],
  [200, 117, '−42%'],
  [1000, 1015, '+1.5%'],
  [100_000, 99_999, '−0.1%'],
  [100_000, 1, '−99.9%'],
  [7, 0, '−100%'],
  [2, 2888, '×1,444'],
])('from %d to %d is "%s"', (before, after, text) => expect(changeText(before, after)).toBe(text));
