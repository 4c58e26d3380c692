import { expect, test } from 'vitest';
import { fillGap, gapAt } from '../../../electron/features/search/analysis/completion';

const gapIn = (marked: string) => gapAt(marked.replace('|', ''), marked.indexOf('|'));

test.each([
  ['|', { of: 'key', text: '' }, 'service', 'service=|'],
  ['a=1 -ro|', { of: 'key', text: 'ro' }, 'http.route', 'a=1 -http.route=|'],
  ['dur| x', { of: 'key', text: 'dur' }, 'duration', 'duration>| x'],
  ['has:us|', { of: 'key', text: 'us' }, 'user name', 'has:"user name" |'],
  ['attr."a |', { of: 'key', text: 'attr.a ' }, 'attr.a "b', 'attr."a \\"b"=|'],
  ['service=c|rt slow', { of: 'value', key: 'service', text: 'c' }, 'cart', 'service=cart |slow'],
  ['"a=b"!="GET /|', { of: 'value', key: 'a=b', text: 'GET /' }, 'GET /pay', '"a=b"!="GET /pay" |'],
  ['severity>=|', { of: 'value', key: 'severity', text: '' }, 'warn', 'severity>=warn |'],
])('%s', (typed, expected, completion, filled) => {
  const gap = gapIn(typed)!;
  expect(gap).toMatchObject(expected);
  const { text, caret } = fillGap(typed.replace('|', ''), gap, completion);
  expect(`${text.slice(0, caret)}|${text.slice(caret)}`).toBe(filled);
});

test.each(['name~ab|', 'ser|vice=cart', '=|'])('%s has nothing to complete', (typed) => {
  expect(gapIn(typed)).toBeUndefined();
});
