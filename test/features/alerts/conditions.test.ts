import { expect, test } from 'vitest';
import {
  nextPhase,
  secondsText,
  type AlertCondition,
  type AlertPhase,
} from '../../../electron/features/alerts/analysis/conditions';
import { parseSeconds } from '../../../electron/shared/duration';

const RULE: AlertCondition = { signal: 'logs', q: '', operator: '>', threshold: 5, windowSeconds: 60, forSeconds: 20 };

/** A reading every ten seconds. */
function statesOf(values: (number | undefined)[], rule: Partial<AlertCondition> = {}) {
  let phase: AlertPhase = { state: 'ok', sinceMs: 0 };
  return values
    .map((value, n) => (phase = nextPhase(phase, { ...RULE, ...rule }, value, 1e6 + n * 10_000)).state)
    .join(' ');
}

test('an alert fires once the condition has held, and resolves when it ends', () => {
  expect(statesOf([5, 6, 6, 6, 9, 5, 0, 6])).toBe('ok pending pending firing firing resolved resolved pending');
});

test('a dip restarts the wait', () => {
  expect(statesOf([6, 6, 0, 6, 6, 6])).toBe('pending pending ok pending pending firing');
});

test.each([
  ['>', 'ok ok firing resolved'],
  ['>=', 'ok firing firing resolved'],
  ['<', 'firing resolved resolved resolved'],
  ['<=', 'firing firing resolved resolved'],
] as const)('with no wait, %s fires at once, and never on no data', (operator, states) => {
  expect(statesOf([4, 5, 6, undefined], { operator, forSeconds: 0 })).toBe(states);
});

test('durations are read and written', () => {
  expect(['90', '1.5m', '2h', '', '-1s', '1d'].map(parseSeconds)).toEqual([
    90,
    90,
    7200,
    undefined,
    undefined,
    undefined,
  ]);
  expect([0, 90, 120, 7200].map(secondsText)).toEqual(['0s', '90s', '2m', '2h']);
});
