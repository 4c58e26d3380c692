import { describe, expect, test } from 'vitest';
import { compareOperations, type Operation } from '../../../electron/features/compare/analysis/operations';
import { fisherExact, holm, mannWhitney } from '../../../electron/features/compare/analysis/statistics';
import { Random } from '../../../electron/features/demo/shop/random';

describe('the tests, against values worked out on paper', () => {
  test('Mann-Whitney', () => {
    // U is 17 against a mean of 10, with a variance of 50/3: z = 1.592.
    expect(mannWhitney([19, 22, 16, 29, 24], [20, 11, 17, 12])).toBeCloseTo(0.1113, 4);
    // U is 0.5 against 4.5, and ties lower the variance to 4.8: z = 1.598.
    expect(mannWhitney([1, 1, 2], [2, 3, 3])).toBeCloseTo(0.11, 3);
    expect(mannWhitney([5, 5], [5, 5, 5])).toBe(1);
  });

  test('Fisher', () => {
    // Four hits fall on two groups of four in 1, 16, 36, 16 and 1 ways.
    expect(fisherExact({ hits: 3, of: 4 }, { hits: 1, of: 4 })).toBeCloseTo(34 / 70, 9);
    expect(fisherExact({ hits: 0, of: 4 }, { hits: 4, of: 4 })).toBeCloseTo(2 / 70, 9);
    // Two hits on groups of two and eight: 28, 16 and 1 ways.
    expect(fisherExact({ hits: 1, of: 2 }, { hits: 1, of: 8 })).toBeCloseTo(17 / 45, 9);
    expect(fisherExact({ hits: 50_000, of: 1e6 }, { hits: 50_000, of: 1e6 })).toBeCloseTo(1, 6);
  });

  test('Holm stops at the first test that fails its step', () => {
    // The steps are 0.0125, 0.0167, 0.025 and 0.05.
    expect(
      holm(
        [0.04, 0.016, 0.03, 0.01].map((p) => ({ p })),
        0.05,
      ),
    ).toEqual([{ p: 0.01 }, { p: 0.016 }]);
  });
});

interface Behaviour {
  traces?: number;
  ms?: (random: Random) => number;
  failing?: number;
  calls?: number;
  name?: string;
}

const usual = (random: Random) => random.around(20, 0.5);

function operation(
  seed: string,
  { traces = 200, ms = usual, failing = 0.05, calls = 2, name = 'op' }: Behaviour = {},
): Operation {
  const random = new Random(seed);
  const draws = Array.from({ length: traces }, () => ({
    ns: ms(random) * 1e6,
    calls: calls + random.integer(-1, 1),
    hasFailed: random.chance(failing),
  }));
  const all = draws.flatMap(({ ns, calls }) => Array<number>(calls).fill(ns)).sort((a, b) => a - b);
  const failedTraces = draws.filter(({ hasFailed }) => hasFailed).length;
  return {
    ...{
      service: 'web',
      name,
      kind: 2,
      typicalTraceId: '',
      count: all.length,
      traces,
      errors: failedTraces,
      failedTraces,
    },
    p50Ns: all[Math.floor(all.length * 0.5)]!,
    p95Ns: all[Math.floor(all.length * 0.95)]!,
    durations: draws.map(({ ns }) => ns),
    calls: draws.map(({ calls }) => calls),
  };
}

const session = (operations: Operation[], isPartial = false) => ({ traces: 500, operations, isPartial });
const compare = (before: Behaviour, after: Behaviour) =>
  compareOperations(session([operation('a', before)]), session([operation('b', after)]))[0]!;

test.each([12, 40, 150])('samples of %i from one distribution show no change, over many operations', (traces) => {
  const run = (side: string) =>
    session(
      Array.from({ length: 100 }, (_, index) =>
        operation(`${side}${traces}:${index}`, { traces, name: `op ${index}` }),
      ),
    );
  const compared = compareOperations(run('a'), run('b'));
  expect(compared.filter(({ hasTooFew }) => !hasTooFew)).toHaveLength(100);
  expect(compared.flatMap(({ changes }) => changes)).toEqual([]);
});

test('a small sample is no change, however different', () => {
  expect(compare({}, { traces: 9, ms: () => 5000, failing: 1, calls: 40 })).toMatchObject({
    changes: [],
    hasTooFew: true,
  });
});

test('a sure difference that is small is no change', () => {
  expect(compare({ ms: () => 100 }, { ms: () => 110 }).changes).toEqual([]);
  expect(compare({ ms: () => 0.01 }, { ms: () => 0.05 }).changes).toEqual([]);
});

test.each<[Behaviour, Behaviour, string[], string[]]>([
  [{ traces: 30 }, { traces: 30, ms: (random) => usual(random) * 2.5 }, ['slower'], ['faster']],
  [
    { traces: 400 },
    { traces: 400, ms: (random) => (random.chance(0.08) ? 900 : usual(random)) },
    ['slower-tail'],
    ['faster-tail'],
  ],
  [{}, { failing: 0.3 }, ['more-errors'], ['fewer-errors']],
  [{ traces: 10 }, { traces: 10, calls: 12 }, ['more-calls'], ['fewer-calls']],
])('%j to %j is %j', (before, after, forwards, backwards) => {
  expect(compare(before, after).changes).toEqual(forwards);
  expect(compare(after, before).changes).toEqual(backwards);
});

test('an operation on one side is new or gone, unless it is rare or the other side was cut short', () => {
  const before = [operation('a', { name: 'old' })];
  const after = [operation('b', { name: 'fresh' }), operation('c', { name: 'rare', traces: 2 })];
  const verdicts = (isPartial: boolean) =>
    compareOperations(session(before, isPartial), session(after)).map(({ name, changes }) => `${name}: ${changes}`);
  expect(verdicts(false)).toEqual(['fresh: new', 'old: gone', 'rare: ']);
  expect(verdicts(true)).toEqual(['old: gone']);
});
