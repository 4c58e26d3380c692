/** Finds what sets the selected members of a sample apart. Chance decides what is left out, and effect the order. */
import { quotedKey, searchTerm } from '../../../store/search/syntax/terms';
import { fisherExact } from '../../compare/analysis/statistics';
import type { Difference, Trait } from '../contract';
import { candidateOf, gapOf, holdersOf, lacking, sharedValues, thresholds } from './candidates';
import type { Candidate } from './candidates';
import { isOutcomeKey, obscurityOf } from './keys';
import type { IsNamed } from './named-fields';
import { UNNAMED } from './sample';
import type { Sample } from './sample';

/** The chance that data with no cause gives even one difference is below this. */
const LEVEL = 0.01;
/** Cohen's h for a small effect: 60% against 50%, or 1% against none. */
const LEAST_EFFECT = 0.2;
const MOST_PER_KEY = 5;
const MOST_ALIKE = 20;
/** A plainer statement is preferred while it has this much of a stronger one's gap. */
const NEARLY = 0.9;
/** Lacking a key is worth saying only if most of the rest have it. */
const MOST_LACKING = 0.2;
/** Twins may differ on this share of their members, or on this much of what unrelated values would. */
const [STRAY_SHARE, TWIN_DISAGREEMENT] = [0.03, 0.3];
/** It takes this many of the rest to show that one value comes with another. */
const LEAST_WITNESSES = 10;
const UNUSUAL = { leastPeers: 10, mostShare: 0.02, leastAgreement: 0.9 };

type Tested = Candidate & { pValue: number };

interface Options {
  /** Each member's time. */
  times: readonly number[];
  isNamed?: IsNamed;
  /** Only what this member has is of interest. */
  member?: number;
}

const effectOf = ({ selectedShare, restShare }: Candidate): number =>
  2 * (Math.asin(Math.sqrt(selectedShare)) - Math.asin(Math.sqrt(restShare)));

function chanceOf({ selected, members }: Candidate, selectedCount: number, restCount: number): number {
  return fisherExact({ hits: selected, of: selectedCount }, { hits: members.length - selected, of: restCount });
}

/** Tarone's rule: a value too rare to reach the level, however it fell, is no test. */
function couldStand({ members }: Candidate, { selectedCount, restCount }: Sample): boolean {
  const total = selectedCount + restCount;
  const [few, many] = [Math.min(members.length, selectedCount), Math.max(members.length, selectedCount)];
  let least = 1;
  for (let index = 0; index < few && least > LEVEL; index++) least *= (many - index) / (total - index);
  return least <= LEVEL;
}

/** Where the key itself marks the selection, each of its values would too. One must stand out among its fellows. */
function addsToItsKey(candidate: Candidate, holders: Candidate): boolean {
  if (candidate.operator === 'has' || candidate.operator === 'lacks') return true;
  if (candidate.operator === '=' && candidate.selected * 2 >= holders.selected) return true;
  const rest = holders.members.length - holders.selected;
  const isCommoner = candidate.selected * rest > (candidate.members.length - candidate.selected) * holders.selected;
  return isCommoner && chanceOf(candidate, holders.selected, rest) * candidate.tries <= LEVEL;
}

/** One way to speak of a key: by its values, by a threshold, or by its being there. */
function plainest(found: Tested[]): Tested[] {
  const sorted = found.toSorted((a, b) => gapOf(b) - gapOf(a));
  const having = (...operators: Trait['operator'][]): Tested[] =>
    sorted.filter(({ operator }) => operators.includes(operator));
  const reach = ([first]: Tested[]): number => (first ? gapOf(first) : 0);
  const [values, limits] = [having('='), having('>=', '<=')];
  const specific = reach(values) >= reach(limits) * NEARLY ? values.slice(0, MOST_PER_KEY) : limits;
  return [...specific, ...having('has', 'lacks').filter((presence) => reach(specific) < gapOf(presence) * NEARLY)];
}

/** They mark nearly the same members, and more so than their both marking the selection explains. */
function areTwins(a: Candidate, b: Candidate, shared: number, { selectedCount, restCount }: Sample): boolean {
  const disagreements = a.members.length + b.members.length - 2 * shared;
  const apart = (p: number, q: number): number => p * (1 - q) + q * (1 - p);
  const ifUnrelated =
    selectedCount * apart(a.selectedShare, b.selectedShare) + restCount * apart(a.restShare, b.restShare);
  const scale = Math.min(a.members.length, selectedCount + restCount - a.members.length);
  return disagreements <= Math.max(scale * STRAY_SHARE, Math.min(ifUnrelated, scale) * TWIN_DISAGREEMENT);
}

/** `b` comes with `a` in both groups, as POST comes with a checkout, and where `a` is absent it marks nothing more. */
function followsFrom(a: Candidate, b: Candidate, shared: number[], { selectedCount, restCount }: Sample): boolean {
  const selected = shared.filter((member) => member < selectedCount).length;
  const [rest, restOfA] = [shared.length - selected, a.members.length - a.selected];
  if (restOfA < LEAST_WITNESSES || rest < restOfA * NEARLY || selected < a.selected * NEARLY) return false;
  const inSelected = { hits: b.selected - selected, of: selectedCount - a.selected };
  const inRest = { hits: b.members.length - b.selected - rest, of: restCount - restOfA };
  const isCommoner = inSelected.hits * inRest.of > inRest.hits * inSelected.of;
  return !isCommoner || inSelected.hits <= b.selected * (1 - NEARLY) || fisherExact(inSelected, inRest) > LEVEL;
}

function saysTheSame(a: Candidate, inA: Set<number>, b: Candidate, sample: Sample): boolean {
  if (isOutcomeKey(a.key) && !isOutcomeKey(b.key)) return false;
  const shared = b.members.filter((member) => inA.has(member));
  const isOfOneSort = isOutcomeKey(a.key) === isOutcomeKey(b.key);
  return (isOfOneSort && areTwins(a, b, shared.length, sample)) || followsFrom(a, b, shared, sample);
}

const vaguenessOf = ({ key, operator }: Candidate): number =>
  (operator === 'has' || operator === 'lacks' ? 10 : 0) + (isOutcomeKey(key) ? 5 : obscurityOf(key));

const byStrength = (a: Candidate, b: Candidate): number =>
  gapOf(b) - gapOf(a) ||
  vaguenessOf(a) - vaguenessOf(b) ||
  a.key.localeCompare(b.key) ||
  a.value.localeCompare(b.value);

function traitOf({ key, operator, value, selectedShare, restShare }: Candidate): Trait {
  const search =
    operator === 'has' || operator === 'lacks'
      ? `${operator === 'lacks' ? '-' : ''}has:${quotedKey(key)}`
      : searchTerm(key, operator, value);
  return { key, operator, value, search, selectedShare, restShare };
}

function foldAlike(found: Tested[], sample: Sample, limit: number): Difference[] {
  const groups: { first: Tested; members: Set<number>; alike: Tested[] }[] = [];
  for (const next of found.sort(byStrength)) {
    const group = groups.find(({ first, members }) => saysTheSame(first, members, next, sample));
    if (group) group.alike.push(next);
    else if (groups.length < limit) groups.push({ first: next, members: new Set(next.members), alike: [] });
  }
  return groups.map(({ first, alike }) => ({
    ...traitOf(first),
    pValue: first.pValue,
    alike: alike.slice(0, MOST_ALIKE).map(traitOf),
  }));
}

export function findDifferences(sample: Sample, limit: number, { times, isNamed, member }: Options): Difference[] {
  const { selectedCount, restCount } = sample;
  if (selectedCount === 0 || restCount === 0) return [];
  const keys = Array.from(sample.keys, ([key, values]) => {
    const holders = holdersOf(sample, key, values);
    const candidates = [
      ...sharedValues(sample, key, values),
      ...thresholds(sample, key, values, times),
      holders,
      ...(holders.restShare >= 1 - MOST_LACKING ? [lacking(sample, holders)] : []),
    ];
    return { holders, candidates: candidates.filter((each) => !isNamed?.(each) && couldStand(each, sample)) };
  });
  const tests = keys.flatMap(({ candidates }) => candidates).reduce((sum, { tries }) => sum + tries, 0);
  const found = keys.flatMap(({ holders, candidates }) =>
    plainest(
      candidates
        .filter((each) => effectOf(each) >= LEAST_EFFECT && (member === undefined || each.members.includes(member)))
        .map((each) => ({ ...each, pValue: chanceOf(each, selectedCount, restCount) * tests }))
        .filter((each) => each.pValue <= LEVEL && addsToItsKey(each, holders)),
    ),
  );
  return foldAlike(found, sample, limit);
}

/** The values of one member that the rest hardly have, for keys on which the rest agree. So no id is among them. */
export function findUnusual(sample: Sample, member: number, limit: number): Trait[] {
  if (sample.restCount < UNUSUAL.leastPeers) return [];
  const unusual = [...sample.keys].flatMap(([key, values]) => {
    const usual = sharedValues(sample, key, values).filter(({ restShare }) => restShare >= UNUSUAL.leastAgreement);
    if (usual.length === 0) return [];
    const others = [...values].flatMap(([value, members]) =>
      value === UNNAMED || usual.some((each) => each.value === value)
        ? []
        : candidateOf(sample, { key, operator: '=', value }, members),
    );
    // Beside its usual value, a key may have an id on another span.
    const strays = new Set(others.flatMap(({ members }) => members.filter((each) => each >= sample.selectedCount)));
    if (strays.size > sample.restCount * (1 - UNUSUAL.leastAgreement)) return [];
    return others
      .filter(({ members, restShare }) => restShare <= UNUSUAL.mostShare && members.includes(member))
      .slice(0, MOST_PER_KEY);
  });
  return unusual
    .sort((a, b) => vaguenessOf(a) - vaguenessOf(b) || byStrength(a, b))
    .slice(0, limit)
    .map(traitOf);
}
