import fc from 'fast-check';
import { RE2JS } from 're2js';
import { expect, test } from 'vitest';
import { groupByPattern } from '../../../electron/features/logs/analysis/patterns';
import { patternRegex } from '../../../electron/formats/log-text/pattern-text';

const grouped = (messages: string[]) => groupByPattern(messages, (message) => message);
const counts = (messages: string[]) =>
  Object.fromEntries([...grouped(messages)].map(([pattern, items]) => [pattern, items.length]));
const NAMES = ['ada', 'bo', 'cy', 'dee'];

test.each<[string, string[], Record<string, number>]>([
  ['numbers and ids', ['order 12 took 3.5ms', 'order a3f-9c took 40ms'], { 'order <*> took <*>': 2 }],
  ['times and addresses', ['at 12:30:01 from 10.0.0.1:80'], { 'at <*> from <*>': 1 }],
  [
    'paths keep their fixed parts',
    ['GET /cart/1', 'GET /cart/2', 'GET /pay/1'],
    { 'GET /cart/<*>': 2, 'GET /pay/<*>': 1 },
  ],
  ['a word with many values', NAMES.map((name) => `user ${name} left`), { 'user <*> left': 4 }],
  ['opposite outcomes stay apart', ['the job failed', 'the job passed'], { 'the job failed': 1, 'the job passed': 1 }],
  ['short messages stay apart', NAMES, { ada: 1, bo: 1, cy: 1, dee: 1 }],
  ['a word joins the blank in its place', ['user 7 left', 'user ada left'], { 'user <*> left': 2 }],
  [
    'values that vary together',
    NAMES.map((name) => `{"event":"login","user":"${name}","team":"${name}s"}`),
    { '{"event":"login","user":"<*>","team":"<*>"}': 4 },
  ],
  ['only the first line counts', ['it broke\n at a()', 'it broke\n at b()\n at c()'], { 'it broke<...>': 2 }],
  ['a megabyte', [`got ${'x'.repeat(1e6)}`], { 'got <*><...>': 1 }],
  ['no body', ['', ''], { '': 2 }],
])('%s', (_, messages, expected) => {
  expect(counts(messages)).toEqual(expected);
});

test('a pattern finds each of its messages, and the order of messages makes no difference', () => {
  const piece = fc.constantFrom(...NAMES, ...' \n:/="\\.*é7', '<*>', '<...>', 'x'.repeat(248), ' a'.repeat(16));
  const messages = fc.array(
    fc.array(piece, { maxLength: 7 }).map((pieces) => pieces.join('')),
    { maxLength: 30 },
  );
  const property = fc.property(messages, (list) => {
    for (const [pattern, items] of grouped(list)) {
      const regex = RE2JS.compile(patternRegex(pattern));
      expect(
        items.filter((message) => !regex.matcher(message).find()),
        pattern,
      ).toEqual([]);
    }
    expect(counts(list.toReversed())).toEqual(counts(list));
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});
