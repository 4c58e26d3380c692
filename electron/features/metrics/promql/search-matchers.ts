/** A search's terms as label matchers. */
import { RE2JS } from 're2js';
import { valueText } from '../../../otlp/values';
import { builtInField } from '../../../store/search/syntax/terms';
import type { Comparison, FieldCondition, Term } from '../../../store/search/syntax/terms';
import { builtInFieldsOf } from '../../../store/search/tables';
import { otherSpelling, wildcardMatch } from '../../../store/search/value-tests';
import type { KnownSeries, Place } from './known-series';
import {
  atLeastPattern,
  both,
  either,
  EVERYTHING,
  neither,
  NOTHING,
  oneOf,
  opposite,
  Untranslatable,
} from './matchers';
import type { Alternatives, Matcher } from './matchers';

const POINT_FIELDS = builtInFieldsOf('metrics');

/** Whether it holds for a series that lacks the label. */
export function matchesAbsent({ operator, value }: Matcher): boolean {
  const isMatch = operator.endsWith('~') ? RE2JS.matches(value, '') : value === '';
  return isMatch !== operator.startsWith('!');
}

/** Rejects with `Untranslatable`. */
export async function matchersFor(term: Term, known: KnownSeries): Promise<Alternatives> {
  const matchers = await unnegated({ ...term, negated: false }, known);
  return term.negated ? neither(matchers) : matchers;
}

async function unnegated(term: Term, known: KnownSeries): Promise<Alternatives> {
  if (term.type === 'and' || term.type === 'or' || term.type === 'span') {
    const parts = await Promise.all(term.terms.map((each) => matchersFor(each, known)));
    return term.type === 'or' ? either(parts) : both(parts);
  }
  const condition = fieldConditionIn(term, known);
  const builtIn = condition && builtInField(condition.field);
  const places = condition && !(builtIn && POINT_FIELDS.includes(builtIn)) ? known.placesOf(condition.field) : [];
  const isAboutJob = builtIn === 'service' || places.some(({ label }) => label === 'job');
  const isSeen = places.some(({ values }) => values.length > 0);
  if (condition && isSeen && !isAboutJob) return either(places.map((place) => [attributeMatchers(condition, place)]));

  // What is left is not about one label, but may still hold for all of the metric or for none of it.
  const { isAll, isNone, jobs } = await known.reachOf(term);
  // An attribute that nothing has yet, such as `error.type`, may well turn up in production.
  if (condition && places.length > 0 && !isAboutJob && jobs.length === 0) {
    return either(places.map((place) => [attributeMatchers(condition, place)]));
  }
  if (isAll || isNone) return isAll ? EVERYTHING : NOTHING;
  if (isAboutJob && jobs.length > 0) return [[oneOf('job', jobs)]];
  throw new Untranslatable(
    condition ? `Prometheus has no label for ${condition.field.key}` : 'PromQL has no text search',
  );
}

/** `key:value` is a comparison where the metric has the key. */
function fieldConditionIn(term: Term, known: KnownSeries): FieldCondition | undefined {
  if (term.type === 'compare' || term.type === 'has') return term;
  if (term.type !== 'readings') return undefined;
  return term.readings
    .filter((reading) => reading.type === 'compare' || reading.type === 'has')
    .find(({ field }) => known.placesOf(field).some(({ values }) => values.length > 0));
}

function attributeMatchers(condition: FieldCondition, place: Place): Matcher[] {
  const on = (operator: Matcher['operator'], value: string): Matcher => ({
    label: place.label,
    operator,
    value,
    ...(place.isOfTarget && { isOfTarget: true }),
  });
  const isSet = on('!=', '');
  if (condition.type === 'has') return [isSet];
  if (place.values.some((value) => typeof value === 'object' && value !== null)) {
    throw new Untranslatable('PromQL can’t look inside a list or a map');
  }
  if (/[<>]/.test(condition.operator)) {
    const atLeast = on('=~', atLeastPattern(boundOf(condition, place)));
    return condition.operator.startsWith('>') ? [atLeast] : [on('=~', atLeastPattern(0)), opposite(atLeast)];
  }
  const wildcard = wildcardMatch(condition)?.value.slice('(?s)^'.length, -'$'.length);
  const pattern = condition.operator === '~' ? anywhere(condition.value) : wildcard;
  const isNumber = place.values.some((value) => typeof value !== 'string');
  const matches =
    pattern === undefined ? on('=', (isNumber && otherSpelling(condition)) || condition.value) : on('=~', pattern);
  const matcher = condition.operator === '!=' ? opposite(matches) : matches;
  // A search compares only what has the attribute, where PromQL takes a missing label for an empty one.
  const wantsEmpty = condition.operator === '=' && condition.value === '';
  return matchesAbsent(matcher) && !wantsEmpty ? [isSet, matcher] : [matcher];
}

/** PromQL's patterns must match the whole value. */
const anywhere = (pattern: string): string => `.*${/[|^$(]/.test(pattern) ? `(?:${pattern})` : pattern}.*`;

/** The first whole number on the upper side of the comparison. */
function boundOf({ operator, value }: Comparison, { values }: Place): number {
  const bound = operator === '>=' || operator === '<' ? Math.ceil(Number(value)) : Math.floor(Number(value)) + 1;
  if (Number.isSafeInteger(bound) && values.every((each) => /^(?:0|[1-9]\d*)$/.test(valueText(each)))) return bound;
  throw new Untranslatable('PromQL can’t compare labels as numbers');
}
