import { expect, test } from 'vitest';
import { parseDuration, parseNanoseconds, parseSeconds } from '../../electron/shared/duration';

const NO = undefined;

test.each([
  ['1m30s', 90_000, 90e9, 90],
  ['1.5h', 5_400_000, 5400e9, 5400],
  ['250ms', 250, 250e6, 0.25],
  ['.5s', 500, 500e6, 0.5],
  ['0', 0, 0, 0],
  ['2MS', NO, 2e6, NO],
  ['90', NO, NO, 90],
  [' 5 m ', NO, NO, 300],
  ['1m30', NO, NO, NO],
  ['1.2.3', NO, NO, NO],
  ['1 2s', NO, NO, NO],
  ['-1s', NO, NO, NO],
  ['1d', NO, NO, NO],
  ['', NO, NO, NO],
])('%j in a config, a search and a form', (text, ...expected) => {
  expect([parseDuration(text), parseNanoseconds(text), parseSeconds(text)]).toEqual(expected);
});
