import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alignTraces, changedRows } from '../../../electron/features/compare/analysis/align-traces';

const spanOf = (key: number, parent: number, name: string, durationNs = 100, service = 'web', status = 'unset') => ({
  key,
  spanId: `s${key}`,
  parentSpanId: parent < 0 ? '' : `s${parent}`,
  name,
  service,
  kind: 'internal',
  status,
  durationNs,
});

/** Words in start order. Leading dots give the depth; `name@service:duration`, and `!` for an error. */
function trace(outline: string) {
  const lastAt: number[] = [];
  return outline.split(' ').map((word, key) => {
    const [, dots = '', name = '', service, duration = 100, mark] = /^(\.*)([^@:!]+)(?:@(\w+))?(?::(\d+))?(!)?$/.exec(
      word,
    )!;
    lastAt[dots.length] = key;
    return spanOf(key, dots ? (lastAt[dots.length - 1] ?? 999) : -1, name, Number(duration), service, mark && 'error');
  });
}

const MARKS = { added: '+', removed: '-', slower: '>', faster: '<' };
type Rows = ReturnType<typeof alignTraces<ReturnType<typeof spanOf>>>;
const outlineOf = (rows: Rows) =>
  rows
    .map(
      ({ depth, before, after, change }) => '.'.repeat(depth) + (after ?? before)!.name + (change ? MARKS[change] : ''),
    )
    .join(' ');

test.each([
  ['equal traces', 'r .a ..b .c', 'r .a ..b .c', 'r .a ..b .c'],
  ['a subtree added', 'r .a .c', 'r .a .b ..x .c', 'r .a .b+ ..x+ .c'],
  ['a subtree removed', 'r .a .b ..x .c', 'r .a .c', 'r .a .b- ..x- .c'],
  ['the first child replaced', 'r .a .c', 'r .b .c', 'r .a- .b+ .c'],
  ['siblings in another order', 'r .a:10 .b:50', 'r .b:50 .a:10', 'r .b .a'],
  ['repeats that became one', 'r .q .q .q .z', 'r .q .z', 'r .q .q- .q- .z'],
  ['namesakes told apart by their subtrees', 'r .get ..a .get ..b', 'r .get ..b', 'r .get- ..a- .get ..b'],
  ['namesakes whose subtrees grew', 'r .get ..a .get ..b', 'r .get ..b ..b', 'r .get- ..a- .get ..b ..b+'],
  ['a failed attempt before a retry', 'r .pay', 'r .pay:10! .pay', 'r .pay+ .pay'],
  ['one name in two services', 'r .a@x', 'r .a@y', 'r .a- .a+'],
  ['ids in names', 'r ./user/12 ./cart/3', 'r ./user/9f-a0', 'r ./user/9f-a0 ./cart/3-'],
  ['an exact name before a similar one', 'r .v1:10 .v2:50', 'r .v2:50', 'r .v1- .v2'],
  ['a renamed root', 'old .a .b', 'new .a .b', 'new .a .b'],
  ['a span put around others', 'r .a ..x .b', 'r .w ..a ...x ..b', 'r .w+ ..a ...x ..b'],
  ['a span taken from around others', 'r .w ..a ..b .c', 'r .a .b .c', 'r .w- ..a ..b .c'],
  ['a root that never arrived', '.a ..x', 'r .a ..x', 'r+ .a ..x'],
  ['nothing in common', 'a .b', 'c .d', 'a- .b- c+ .d+'],
  ['a factor of 1.2', 'r:1000 .a .b .c:120 .d:119', 'r:1000 .a:120 .b:119 .c .d', 'r .a> .b .c< .d'],
  ['a hundredth of the trace', 'r:1000 .a:1 .b:1', 'r:1000 .a:11 .b:12', 'r .a .b>'],
  ['no durations', 'r:0', 'r:0', 'r'],
])('%s', (_, before, after, expected) => {
  expect(outlineOf(alignTraces(trace(before), trace(after)))).toBe(expected);
});

test('the changed rows keep their ancestors, and a new failure', () => {
  const rows = alignTraces(trace('r .a ..x .b ..y .c .d'), trace('r .a ..x .b ..y ..z .c! .d'));
  expect(outlineOf(changedRows(rows))).toBe('r .b ..z+ .c');
});

test('a chain 20,000 deep and 20,000 siblings are aligned', () => {
  const chain = Array.from({ length: 20_000 }, (_, key) => spanOf(key, key - 1, 'step'));
  expect(alignTraces(chain.slice(0, -1), chain).filter(({ change }) => change)).toMatchObject([
    { depth: 19_999, change: 'added' },
  ]);
  const fan = chain.map((span, key) => ({ ...span, parentSpanId: key ? 's0' : '' }));
  expect(alignTraces(fan, fan.slice(0, -1)).filter(({ change }) => change)).toMatchObject([
    { depth: 1, change: 'removed' },
  ]);
});

test('whatever the parents, loops and repeated ids, each span shows once, and a trace equals itself', () => {
  const anyTrace = fc
    .array(fc.tuple(fc.nat(12), fc.integer({ min: -1, max: 12 }), fc.constantFrom('a', 'b', 'c1', 'c2')), {
      maxLength: 14,
    })
    .map((spans) => spans.map(([id, parent, name], key) => ({ ...spanOf(id, parent, name), key })));
  fc.assert(
    fc.property(anyTrace, anyTrace, (before, after) => {
      const rows = alignTraces(before, after);
      const shown = (side: 'before' | 'after') => rows.flatMap((row) => row[side] ?? []).sort((a, b) => a.key - b.key);
      expect([shown('before'), shown('after')]).toEqual([before, after]);
      expect(alignTraces(before, before).filter((row) => row.before !== row.after)).toEqual([]);
    }),
    { seed: 7, numRuns: 300 },
  );
});
