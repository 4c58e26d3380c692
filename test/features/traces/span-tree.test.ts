import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSpanTree, visibleRows } from '../../../electron/features/traces/analysis/span-tree';

/** `b<a` is span b with parent a. */
function tree(links: string[]) {
  return buildSpanTree(
    links.map((link, key) => {
      const [spanId, parentSpanId = ''] = link.split('<');
      return { key, spanId, parentSpanId };
    }),
  );
}

function outline(rows: ReturnType<typeof tree>) {
  const marks = (row) => (row.span ? '' : '?') + (row.isLoopCut ? '@' : '') + (row.sharesId ? '=' : '');
  return rows.map((row) => '.'.repeat(row.depth) + row.id + marks(row)).join(' ');
}

describe('buildSpanTree', () => {
  test.each([
    ['no spans', [], ''],
    ['siblings keep their order', ['a', 'b<a', 'c<a', 'd<b'], 'a .b ..d .c'],
    ['children before their parent', ['c<b', 'b<a', 'a'], 'a .b ..c'],
    ['orphans share one stand-in', ['b<a', 'x<y', 'c<a'], 'a? .b .c y? .x'],
    ['a late root takes the place of its stand-in', ['b<a', 'c<a', 'a'], 'a .b .c'],
    ['an all-zero parent is none', ['a<0000000000000000'], 'a'],
    ['its own parent', ['a<a', 'b<a'], 'a@ .b'],
    ['a cycle is cut once', ['a<c', 'b<a', 'c<b'], 'a@ .b ..c'],
    ['a branch of a cycle is not cut', ['x<a', 'a<b', 'b<a'], 'a@ .x .b'],
    ['two spans with one id', ['r', 'a<r', 'b<a', 'a<r', 'c<a'], 'r .a= ..b .a~3= ..c'],
  ])('%s', (_, links, expected) => expect(outline(tree(links))).toBe(expected));

  test('lays out a chain 5,000 deep', () => {
    const rows = tree(Array.from({ length: 5000 }, (_, index) => (index ? `s${index}<s${index - 1}` : 's0')));
    expect([rows[0].descendants, rows[4999].depth]).toEqual([4999, 4999]);
  });

  test('lays out 100,000 siblings', () => {
    const rows = tree(['root', ...Array.from({ length: 100_000 }, (_, index) => `s${index}<root`)]);
    expect([rows[0].descendants, rows[100_000].id]).toEqual([100_000, 's99999']);
  });

  test('shows every span once, inside its parent, however they are linked', () => {
    const link = fc
      .tuple(fc.constantFrom(...'abcdefgh'), fc.constantFrom('', ...'abcdefghij'))
      .map((ids) => ids.join('<'));
    const property = fc.property(fc.array(link, { maxLength: 20 }), (links) => {
      const rows = tree(links);
      expect(rows.flatMap((row) => row.span?.key ?? []).sort((a, b) => a - b)).toEqual([...links.keys()]);
      expect(new Set(rows.map((row) => row.id)).size).toBe(rows.length);
      rows.forEach(({ parent, span }, index) => {
        if (!parent) return;
        expect(parent.span?.spanId ?? parent.id).toBe(span.parentSpanId);
        expect(index - rows.indexOf(parent)).toBeGreaterThan(0);
        expect(index - rows.indexOf(parent)).toBeLessThanOrEqual(parent.descendants);
      });
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

test('visibleRows hides what is inside a collapsed row', () => {
  const rows = tree(['a', 'b<a', 'c<b', 'd<c', 'e<a']);
  expect(outline(visibleRows(rows, new Set(['b', 'c'])))).toBe('a .b .e');
});
