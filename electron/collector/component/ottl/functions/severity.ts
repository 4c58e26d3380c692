import { fail } from '../error';
import { readKeys } from '../indexing';
import { asInt, asList, asMap, asString, type OttlValue } from '../values';
import { anything, checkedLate, define, parameter, type Functions } from './define';

type Test = (value: OttlValue) => boolean;

/** `{"min": 200, "max": 299}`, or `"2xx"`. */
function rangeTest(range: OttlValue): Test {
  if (typeof range === 'string') {
    if (!/^[2-5]xx$/.test(range)) fail('a range is "2xx" to "5xx", or a map with min and max');
    return (value) => typeof value === 'bigint' && String(value / 100n) === range[0];
  }
  const [min, max] = [asInt(readKeys(range, ['min'])), asInt(readKeys(range, ['max']))];
  return (value) => typeof value === 'bigint' && value >= min && value <= max;
}

function criterionTest(criterion: OttlValue): Test {
  const tests = asMap(criterion).entries.map(({ key, value }): Test => {
    if (key === 'range') return rangeTest(value);
    if (key !== 'equals') fail(`a criterion is "equals" or "range", not "${key}"`);
    const names: OttlValue[] = asList(value).map(asString);
    return (target) => names.includes(target);
  });
  return (value) => tests.some((test) => test(value));
}

const mapping = parameter((value) =>
  asMap(value).entries.map((entry) => ({ level: entry.key, tests: asList(entry.value).map(criterionTest) })),
);

export const severityConverters: Functions = {
  ParseSeverity: define(
    [anything('target'), checkedLate(mapping('mapping'))],
    (target, levels) =>
      levels.find(({ tests }) => tests.some((test) => test(target)))?.level ?? fail('no level matches the value'),
  ),
};
