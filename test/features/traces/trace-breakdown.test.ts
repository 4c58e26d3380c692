import { expect, test } from 'vitest';
import { criticalPath } from '../../../electron/features/traces/analysis/critical-path';
import { layOutFlame } from '../../../electron/features/traces/analysis/flame';
import { selfTimes, totalLength } from '../../../electron/features/traces/analysis/span-timing';
import { failureOrigin, timeByOperation } from '../../../electron/features/traces/analysis/trace-breakdown';
import { chainOutline, outlinedTree } from '../../support/span-outline';

function operations(outline: string) {
  const rows = outlinedTree(outline);
  const [self, path] = [selfTimes(rows), criticalPath(rows)];
  return timeByOperation(
    rows,
    (row) => self[row.index],
    (row) => totalLength(path.get(row)),
  );
}

function flame(outline: string) {
  const rows = outlinedTree(outline);
  return layOutFlame(rows, selfTimes(rows));
}

test('time by operation', () => {
  expect(operations('a 0-100, q1<a 10-30, q2<a 40-80 error, c<a 45-55')).toMatchObject([
    { name: 'a', count: 1, errors: 0, totalNs: 100, selfNs: 40, criticalNs: 40 },
    { name: 'q', count: 2, errors: 1, totalNs: 60, selfNs: 60, criticalNs: 60, slowestNs: 40, slowest: { id: 'q2' } },
    { name: 'c', count: 1, errors: 0, totalNs: 10, selfNs: 10, criticalNs: 0 },
  ]);
});

test('an operation that calls itself is not counted twice', () => {
  expect(operations('f1 0-100, g<f1 10-90, f2<g 20-50')[0]).toMatchObject({ count: 2, totalNs: 100, selfNs: 50 });
});

test.each([
  ['no failure', 'a 0-9, b<a 1-2', undefined],
  ['the end of a chain', 'a 0-9 error, b<a 1-8 error, c<b 2-7 error, d<c 3-4', 'c'],
  ['past a span that did not fail', 'a 0-9 error, b<a 1-8, c<b 2-7 error', 'c'],
  ['the last attempt', 'a 0-9 error, b<a 1-4 error, c<b 2-3 error, d<a 5-8 error', 'd'],
  ['across a missing span', 'a 0-9 error, c<b 2-7 error, d<c 3-4 error', 'd'],
  ['a failure that was got over', 'a 0-9, b<a 1-4 error, c<a 5-8', 'b'],
])('the origin of a failure: %s', (_, outline, id) => expect(failureOrigin(outlinedTree(outline))?.id).toBe(id));

test.each([
  ['siblings merge, widest first', 'a 0-100, c<a 0-10, q1<a 10-30, q2<a 40-80', 'a 0+100 | q×2 0+60, c 60+10'],
  ['parallel work adds up', 'a 0-10, b<a 0-10, c<a 0-8', 'a 0+18 | b 0+10, c 10+8'],
  [
    'cousins stay apart',
    'a 0-50, b<a 0-10, q1<b 0-5, c<a 10-40, q2<c 10-12',
    'a 0+50 | c 0+30, b 30+10 | q 0+2, q 30+5',
  ],
  [
    'children of merged spans merge',
    'a 0-20, b1<a 0-5, q1<b1 0-1, b2<a 5-10, q2<b2 5-7',
    'a 0+20 | b×2 0+10 | q×2 0+3',
  ],
  ['orphans are at the top', 'b<x 0-10, c<y 0-30', 'c 0+30, b 30+10'],
])('flame graph: %s', (_, outline, expected) => {
  const text = ({ name, count, startNs, totalNs }) => `${name}${count > 1 ? `×${count}` : ''} ${startNs}+${totalNs}`;
  expect(
    flame(outline)
      .levels.map((level) => level.map(text).join(', '))
      .join(' | '),
  ).toBe(expected);
});

test('a chain 20,000 deep is summed up', () => {
  const outline = chainOutline(20_000);
  const { levels, totalNs } = flame(outline);
  expect([levels.length, totalNs]).toEqual([20_000, 40_000]);
  expect(operations(outline)).toMatchObject([{ count: 20_000, totalNs: 40_000, selfNs: 40_000 }]);
});
