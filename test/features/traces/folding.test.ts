import { expect, test } from 'vitest';
import { foldTree } from '../../../electron/features/traces/analysis/folding';
import type { FoldOptions } from '../../../electron/features/traces/analysis/folding';
import { withoutValues } from '../../../electron/features/traces/analysis/likeness';
import { buildSpanTree } from '../../../electron/features/traces/analysis/span-tree';
import type { SpanRow } from '../../../electron/features/traces/contract';

/** Id, parent's id, and start and end in milliseconds. A span's name is its id without digits. */
type Outline = [string, string, number, number, Partial<SpanRow>?];

const many = (length: number, make: (n: number) => Outline[]) => Array.from({ length }, (_, n) => make(n)).flat();
const WRAPPER = { isWrapper: true } as const;
const ROOT: Outline = ['root', '', 0, 1000];

function fold(outlines: Outline[], { reveal = [], ...options }: FoldOptions & { reveal?: string[] } = {}) {
  const spans = outlines.map(([spanId, parentSpanId, start, end, more], key): SpanRow => ({
    key,
    spanId,
    parentSpanId,
    name: spanId.replace(/\d/g, ''),
    service: 'shop',
    kind: 'internal',
    status: 'unset',
    offsetNs: start * 1e6,
    durationNs: (end - start) * 1e6,
    ...more,
  }));
  const tree = buildSpanTree(spans.sort((a, b) => a.offsetNs - b.offsetNs));
  const folded = foldTree(tree, 1e9, { ...options, revealed: tree.filter(({ id }) => reveal.includes(id)) });
  const text = folded.rows.map(
    ({ depth, members, repeats }) =>
      '.'.repeat(Math.min(depth, 9)) + members[0].id + (repeats ? `×${repeats.count}` : ''),
  );
  // No span is lost, and none is counted twice.
  const held = folded.rows.flatMap((row) => (row.repeats?.isUnfolded ? [] : [...row.members, ...row.wrappers]));
  expect([held.length, new Set(held).size]).toEqual([tree.length, tree.length]);
  return { ...folded, text: text.join(' ') };
}

const lookups = (count: number) =>
  many(count, (n) => [
    [`find${n}`, 'root', n * 10, n * 10 + 2 + n],
    [`query${n}`, `find${n}`, n * 10, n * 10 + 1],
  ]);

test('repeated subtrees become one, with their total and spread', () => {
  const { text, rows } = fold([ROOT, ...lookups(5)]);
  expect(text).toBe('root .find0×5 ..query0×5');
  expect(rows[1].repeats).toMatchObject({ totalNs: 20e6, minNs: 2e6, medianNs: 4e6, maxNs: 6e6 });
  expect(fold([ROOT, ...lookups(3)]).text).not.toContain('×');
});

test('a loop that does two things gives two rows, but an agent keeps its order', () => {
  const turns = (more?: Partial<SpanRow>) =>
    many(4, (n) => [
      [`ask${n}`, 'root', n * 10, n * 10 + 1, more],
      [`act${n}`, 'root', n * 10 + 2, n * 10 + 3, more],
    ]);
  expect(fold([ROOT, ...turns()]).text).toBe('root .ask0×4 .act0×4');
  expect(fold([ROOT, ...turns({ summary: { kind: 'GenAI', action: 'm' } })]).text).not.toContain('×');
});

test('a repeat that failed below, is slow, or did something else keeps its row', () => {
  const extra = (end: number, child: Partial<SpanRow>, childEnd = 101): Outline[] => [
    ['find9', 'root', 100, end],
    ['query9', 'find9', 100, childEnd, child],
  ];
  const expected = 'root .find0×5 ..query0×5 .find9 ..query9';
  for (const odd of [
    extra(103, { status: 'error' }),
    extra(400, {}),
    extra(103, {}, 400),
    extra(103, { name: 'other' }),
  ]) {
    expect(fold([ROOT, ...lookups(5), ...odd]).text).toBe(expected);
  }
  expect(fold([ROOT, ...lookups(5), ...extra(115, {})]).text).toBe('root .find0×6 ..query0×6');
});

test('requests are alike whatever their ids, and not whatever their status', () => {
  const get = (n: number, outcome: string): Outline => [
    `GET${n}`,
    'root',
    n,
    n + 1,
    { summary: { kind: 'HTTP', action: `GET http://a:80/v2/books/${n}`, outcome } },
  ];
  const { text, rows } = fold([ROOT, ...many(4, (n) => [get(n, '200')]), get(7, '404')]);
  expect(text).toBe('root .GET0×4 .GET7');
  expect(rows[1].summary).toEqual({ kind: 'HTTP', action: 'GET http://a:80/v2/books/{id}', outcome: '200' });
  expect(withoutValues("SELECT t1.a FROM t1 WHERE b = 'it''s' AND c IN (1, 2.5) AND d = $1", 'Database')).toBe(
    'SELECT t1.a FROM t1 WHERE b = ? AND c IN (?) AND d = $1',
  );
});

test('a revealed span leaves its fold, which keeps its id, and an unfolded row lists them all', () => {
  const { text, rows } = fold([ROOT, ...lookups(4)], { reveal: ['query0'] });
  expect(text).toBe('root .find0 ..query0 .find1×3 ..query1×3');
  expect(rows[3].id).toBe(fold([ROOT, ...lookups(4)]).rows[1].id);
  expect(fold([ROOT, ...lookups(4)], { isUnfolded: (id) => id === rows[3].id }).text).toBe(
    'root .find0×4 ..find0 ...query0 ..find1 ...query1 ..find2 ...query2 ..find3 ...query3',
  );
});

test('wrappers fold away, unless they failed, hold time, are revealed or are the root', () => {
  const outlines: Outline[] = [
    ['root', '', 0, 1000, WRAPPER],
    ['cors', 'root', 0, 1, WRAPPER],
    ['auth', 'root', 1, 100, WRAPPER],
    ['guard', 'root', 100, 101, { ...WRAPPER, status: 'error' }],
    ['handler', 'root', 101, 999, WRAPPER],
    ['query', 'handler', 102, 998],
  ];
  expect(fold(outlines)).toMatchObject({ text: 'root .auth .guard .query', trivialWrappers: 2 });
  expect(fold(outlines, { reveal: ['handler'] }).text).toBe('root .auth .guard .handler ..query');
  expect(fold(outlines, { showsWrappers: true })).toMatchObject({
    text: 'root .cors .auth .guard .handler ..query',
    trivialWrappers: 2,
  });
});

test('very wide and very deep traces fold', () => {
  expect(fold([ROOT, ...many(50_000, (n) => [[`s${n}`, 'root', 1, 2]])]).text).toBe('root .s0×50000');
  const chain = (name: string, more?: Partial<SpanRow>) =>
    many(20_000, (n) => [[`${name}${n}`, n ? `${name}${n - 1}` : 'root', 1, 2, more]]);
  expect(fold([ROOT, ...chain('w', WRAPPER)]).text).toBe('root');
  expect(fold([ROOT, ...chain('s')]).rows.at(-1)?.depth).toBe(20_000);
});
