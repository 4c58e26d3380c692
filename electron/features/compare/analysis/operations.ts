/** Decides what changed between two sessions. Spans of one trace rise and fall together, so tests count traces. */
import { groupBy } from '../../../shared/group-by';
import { fisherExact, holm, mannWhitney } from './statistics';
import type { Share } from './statistics';

export const LEAST_TRACES = 10;
const LEAST_TRACES_FOR_TAIL = 100;
const FALSE_ALARM_CHANCE = 0.01;
const LEAST_NS = 100_000;

/** The worse come first. */
export const CHANGES = [
  'more-errors',
  'slower',
  'slower-tail',
  'more-calls',
  'new',
  'fewer-errors',
  'faster',
  'faster-tail',
  'fewer-calls',
  'gone',
] as const;
export type Change = (typeof CHANGES)[number];

export interface OperationFigures {
  count: number;
  errors: number;
  /** How many traces have it: the sample size. */
  traces: number;
  p50Ns: number;
  p95Ns: number;
  /** A trace in which it took about its p50. */
  typicalTraceId: string;
}

export interface Operation extends OperationFigures {
  service: string;
  name: string;
  kind: number;
  failedTraces: number;
  /** For each of a random sample of its traces: the duration of one call, and the number of calls. */
  durations: number[];
  calls: number[];
}

export interface SessionOperations {
  traces: number;
  operations: Operation[];
  /** Its rarest operations were left out, so the lack of one proves nothing. */
  isPartial: boolean;
}

export interface ComparedOperation extends Pick<Operation, 'service' | 'name' | 'kind'> {
  before?: Operation;
  after?: Operation;
  changes: Change[];
  hasTooFew: boolean;
}

/** `change` is absent where the difference is too small to matter, however sure it is. */
interface Test {
  p: number;
  change: Change | undefined;
}

function direction(
  before: number,
  after: number,
  least: { ratio: number; difference: number },
  up: Change,
  down: Change,
): Change | undefined {
  if (Math.abs(after - before) < least.difference) return undefined;
  if (after >= before * least.ratio) return up;
  return before >= after * least.ratio ? down : undefined;
}

/** Whether one side has more than its share of the slowest twentieth of both. */
function tailTest(before: number[], after: number[]): number {
  const pooled = [...before, ...after].sort((a, b) => a - b);
  const p95 = pooled[Math.ceil(pooled.length * 0.95) - 1] ?? 0;
  const above = (durations: number[]): Share => ({
    hits: durations.filter((each) => each > p95).length,
    of: durations.length,
  });
  return fisherExact(above(before), above(after));
}

function testsOf(before: Operation, after: Operation): Test[] {
  const failed = ({ failedTraces, traces }: Operation): Share => ({ hits: failedTraces, of: traces });
  const median = direction(before.p50Ns, after.p50Ns, { ratio: 1.2, difference: LEAST_NS }, 'slower', 'faster');
  const tail = direction(before.p95Ns, after.p95Ns, { ratio: 1.3, difference: LEAST_NS }, 'slower-tail', 'faster-tail');
  const errors = direction(
    before.errors / before.count,
    after.errors / after.count,
    { ratio: 1.5, difference: 0.01 },
    'more-errors',
    'fewer-errors',
  );
  const calls = direction(
    before.count / before.traces,
    after.count / after.traces,
    { ratio: 1.2, difference: 0 },
    'more-calls',
    'fewer-calls',
  );
  const hasTail = Math.min(before.traces, after.traces) >= LEAST_TRACES_FOR_TAIL;
  return [
    { p: mannWhitney(before.durations, after.durations), change: median },
    ...(hasTail ? [{ p: tailTest(before.durations, after.durations), change: tail }] : []),
    { p: fisherExact(failed(before), failed(after)), change: errors },
    { p: mannWhitney(before.calls, after.calls), change: calls },
  ];
}

function pairOperations(before: SessionOperations, after: SessionOperations): ComparedOperation[] {
  const earlier = new Set(before.operations);
  const groups = groupBy([...before.operations, ...after.operations], ({ service, name, kind }) =>
    JSON.stringify([service, name, kind]),
  );
  return [...groups.values()]
    .map((group) => ({
      service: group[0].service,
      name: group[0].name,
      kind: group[0].kind,
      before: group.find((each) => earlier.has(each)),
      after: group.find((each) => !earlier.has(each)),
      changes: [],
      hasTooFew: Math.min(before.traces, after.traces, ...group.map(({ traces }) => traces)) < LEAST_TRACES,
    }))
    .filter((pair) => (pair.before ?? !before.isPartial) && (pair.after ?? !after.isPartial));
}

/** The changed come first, the worse before the better; then those with enough traces; then by name. */
export function compareOperations(before: SessionOperations, after: SessionOperations): ComparedOperation[] {
  function testPair(pair: ComparedOperation): Test[] {
    if (pair.hasTooFew) return [];
    if (pair.before && pair.after) return testsOf(pair.before, pair.after);
    const p = fisherExact(
      { hits: pair.before?.traces ?? 0, of: before.traces },
      { hits: pair.after?.traces ?? 0, of: after.traces },
    );
    return [{ p, change: pair.after ? 'new' : 'gone' }];
  }
  const pairs = pairOperations(before, after);
  const tests = pairs.flatMap((pair) => testPair(pair).map((test) => ({ ...test, pair })));
  for (const { pair, change } of holm(tests, FALSE_ALARM_CHANCE)) {
    pair.changes = CHANGES.filter((each) => each === change || pair.changes.includes(each));
  }
  const rank = ({ changes: [first], hasTooFew }: ComparedOperation): number =>
    first ? CHANGES.indexOf(first) : CHANGES.length + Number(hasTooFew);
  return pairs.sort(
    (a, b) =>
      rank(a) - rank(b) || a.service.localeCompare(b.service) || a.name.localeCompare(b.name) || a.kind - b.kind,
  );
}

export const CHANGE_WORDS: Record<Change, string> = {
  'more-errors': 'more errors',
  'fewer-errors': 'fewer errors',
  slower: 'slower',
  faster: 'faster',
  'slower-tail': 'slower p95',
  'faster-tail': 'faster p95',
  'more-calls': 'more calls',
  'fewer-calls': 'fewer calls',
  new: 'new',
  gone: 'gone',
};
