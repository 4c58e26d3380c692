/** What could set a selection apart: a key's values, a threshold on its numbers, and having or lacking the key. */
import type { Trait } from '../contract';
import { isIdentifierKey } from './keys';
import { UNNAMED } from './sample';
import type { MembersByValue, Sample } from './sample';

export interface Candidate extends Pick<Trait, 'key' | 'operator' | 'value' | 'selectedShare' | 'restShare'> {
  members: number[];
  /** How many of its members are selected. */
  selected: number;
  /** How many candidates it is the best of. */
  tries: number;
}

const DECIMAL = /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?(?:e[+-]?\d{1,2})?$/;
const LEAST_NUMBERS = 3;
/** A counter rises this steadily with time, in a sample of at least this many. */
const COUNTER = { rising: 0.9, size: 10 };

export const gapOf = ({ selectedShare, restShare }: Pick<Trait, 'selectedShare' | 'restShare'>): number =>
  selectedShare - restShare;

export function candidateOf(
  { selectedCount, restCount }: Sample,
  trait: Pick<Trait, 'key' | 'operator' | 'value'>,
  listed: Iterable<number>,
  tries = 1,
): Candidate {
  const members = [...new Set(listed)];
  const selected = members.filter((member) => member < selectedCount).length;
  const shares = { selectedShare: selected / selectedCount, restShare: (members.length - selected) / restCount };
  return { ...trait, ...shares, members, selected, tries };
}

export function holdersOf(sample: Sample, key: string, values: MembersByValue): Candidate {
  const holders = new Set<number>();
  for (const members of values.values()) for (const member of members) holders.add(member);
  return candidateOf(sample, { key, operator: 'has', value: '' }, holders);
}

export function lacking(sample: Sample, holders: Candidate): Candidate {
  const has = new Set(holders.members);
  const all = Array.from({ length: sample.selectedCount + sample.restCount }, (_, member) => member);
  const others = all.filter((member) => !has.has(member));
  return candidateOf(sample, { key: holders.key, operator: 'lacks', value: '' }, others);
}

/** A value that only one member has says nothing of a group. */
export function sharedValues(sample: Sample, key: string, values: MembersByValue): Candidate[] {
  const shared: Candidate[] = [];
  for (const [value, members] of values) {
    if (value === UNNAMED || members.length < 2) continue;
    const candidate = candidateOf(sample, { key, operator: '=', value }, members);
    if (candidate.members.length > 1) shared.push(candidate);
  }
  return shared;
}

/** The number with the fewest digits that is above `low` and at most `high`. */
function roundestBetween(low: number, high: number): number {
  if (low < 0 && high >= 0) return 0;
  for (let power = Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high)))); power > -16; power--) {
    const round = Number(`${Math.floor(high / 10 ** power)}e${power}`);
    if (round > low && round <= high) return round;
  }
  return high;
}

type Reading = [member: number, number: number];

/** Sequence numbers and clock readings would "explain" any stretch of time. `readings` are sorted, highest first. */
function isCounter(readings: Reading[], times: readonly number[]): boolean {
  const steps = readings.slice(1).map(([member, number], index) => {
    const [above = 0, higher = 0] = readings[index] ?? [];
    return higher > number && (times[above] ?? 0) >= (times[member] ?? 0);
  });
  return readings.length >= COUNTER.size && steps.filter(Boolean).length >= steps.length * COUNTER.rising;
}

/** Each member's highest number, the highest first. With a sign of -1 they are all negated. */
function highestOfEach(values: MembersByValue, sign: number): Reading[] {
  const highest = new Map<number, number>();
  for (const [text, members] of values) {
    const number = sign * Number(text);
    for (const member of members) highest.set(member, Math.max(number, highest.get(member) ?? -Infinity));
  }
  return [...highest].sort((a, b) => b[1] - a[1]);
}

function bestThreshold(sample: Sample, key: string, readings: Reading[], sign: number): Candidate[] {
  let best: { gap: number; count: number; threshold: [number, number] } | undefined;
  let [selected, tries] = [0, 0];
  for (const [index, [member, number]] of readings.entries()) {
    if (member < sample.selectedCount) selected++;
    const next = readings[index + 1]?.[1];
    if (next === undefined || next === number) continue;
    tries++;
    const gap = selected / sample.selectedCount - (index + 1 - selected) / sample.restCount;
    if (gap > (best?.gap ?? 0)) best = { gap, count: index + 1, threshold: [next, number] };
  }
  if (!best) return [];
  const value = String(sign * roundestBetween(...best.threshold));
  const members = readings.slice(0, best.count).map(([member]) => member);
  // The best cut always comes right after a selected member, so no more than those were really tried.
  return [candidateOf(sample, { key, operator: sign > 0 ? '>=' : '<=', value }, members, Math.min(tries, selected))];
}

/** The best `>=` and the best `<=`, for a key that holds amounts. `times` has each member's time. */
export function thresholds(sample: Sample, key: string, values: MembersByValue, times: readonly number[]): Candidate[] {
  if (values.size < LEAST_NUMBERS || isIdentifierKey(key)) return [];
  for (const text of values.keys()) if (text === UNNAMED || !DECIMAL.test(text)) return [];
  const highest = highestOfEach(values, 1);
  if (isCounter(highest, times)) return [];
  return [...bestThreshold(sample, key, highest, 1), ...bestThreshold(sample, key, highestOfEach(values, -1), -1)];
}
