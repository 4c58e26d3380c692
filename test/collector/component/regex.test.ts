import { expect, test } from 'vitest';
import {
  compileRegex,
  expandTemplate,
  namedCaptures,
  regex,
  replaceMatches,
} from '../../../electron/collector/component/matching/regex';

const replace = (source, text, template) => {
  const pattern = compileRegex(source);
  return replaceMatches(pattern, text, (group) => expandTemplate(pattern, template, group));
};

test.each([
  ['a(x*)b', '-ab-axxb-', 'T', '-T-T-'],
  ['a(x*)b', '-ab-axxb-', '$1', '--xx-'],
  ['a(x*)b', '-ab-axxb-', '$1W', '---'],
  ['a(x*)b', '-ab-axxb-', '${1}W', '-W-xxW-'],
  ['(?P<n>b)', 'abc', '$n$$$7$constructor', 'ab$c'],
  ['a*', 'baaac', 'x', 'xbxcx'],
  ['', 'a😀', '-', '-a-😀-'],
])('replaces %j in %j by %j as Go does', (source, text, template, expected) => {
  expect(replace(source, text, template)).toBe(expected);
});

test('captures come in the order of their groups, with unused ones empty', () => {
  const pattern = compileRegex('(?P<b>x)(?P<a>y)?');
  expect(namedCaptures(pattern, '-x-')).toEqual([
    ['b', 'x'],
    ['a', ''],
  ]);
  expect(namedCaptures(pattern, 'y')).toBeUndefined();
});

test('a pattern that makes a backtracking engine hang is answered', () => {
  expect(compileRegex('^(a+)+$').test('a'.repeat(5000) + '!')).toBe(false);
});

test('syntax that RE2 lacks is a config error that quotes the pattern', () => {
  expect(regex.safeParse('a(?=b)').error.issues[0].message).toContain('"a(?=b)" is not an RE2 regular expression');
});
