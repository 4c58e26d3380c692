import fc from 'fast-check';
import { expect, test } from 'vitest';
import { criticalPath } from '../../../electron/features/traces/analysis/critical-path';
import { selfTimes, totalLength } from '../../../electron/features/traces/analysis/span-timing';
import { chainOutline, outlinedTree } from '../../support/span-outline';

function stretches(outline: string) {
  return [...criticalPath(outlinedTree(outline))]
    .flatMap(([row, intervals]) => intervals.map((interval) => ({ id: row.id, ...interval })))
    .sort((a, b) => a.start - b.start);
}

test.each([
  ['one span', 'a 0-10', 'a 0-10'],
  ['calls in turn', 'a 0-100, b<a 10-40, c<a 50-90', 'a 0-10, b 10-40, a 40-50, c 50-90, a 90-100'],
  ['the slower of parallel calls', 'a 0-100, b<a 10-60, c<a 12-90', 'a 0-12, c 12-90, a 90-100'],
  ['a call inside a longer one', 'a 0-100, b<a 0-100, c<a 20-30', 'b 0-100'],
  ['the longer of two that end together', 'a 0-100, b<a 60-100, c<a 20-100', 'a 0-20, c 20-100'],
  ['a slight overlap', 'a 0-100, b<a 0-52, c<a 50-100', 'b 0-50, c 50-100'],
  ['grandchildren', 'a 0-100, b<a 10-90, c<b 20-50', 'a 0-10, b 10-20, c 20-50, b 50-90, a 90-100'],
  ['a child that outlives its root', 'a 0-100, b<a 40-500, c<b 200-300', 'a 0-40, b 40-200, c 200-300, b 300-500'],
  [
    'a click that ends before its request',
    'a 0-2, b<a 1-200 client, c<b 10-190 server',
    'a 0-1, b 1-10, c 10-190, b 190-200',
  ],
  ['a click with requests in turn', 'a 0-2, b<a 1-50 client, c<a 55-200 client', 'a 0-1, b 1-50, c 55-200'],
  [
    'a middleware that ends early',
    'a 0-100 server, b<a 1-3, c<b 2-4, d<c 5-95',
    'a 0-1, b 1-2, c 2-4, a 4-5, d 5-95, a 95-100',
  ],
  ['work that goes on after the response', 'a 0-100 server, b<a 5-900, c<a 10-90', 'a 0-10, c 10-90, a 90-100'],
  ['such work under a middleware', 'a 0-100 server, b<a 0-10, c<b 5-900', 'b 0-10, a 10-100'],
  ['such work in a callee', 'a 0-2, b<a 1-50 client, c<b 1-50 server, d<c 40-900', 'a 0-1, c 1-50'],
  ['a request that only starts the work', 'a 0-2 server, b<a 1-2000', 'a 0-1, b 1-2000'],
  ['a caller that gives up', 'a 0-100 client, b<a 5-900 server, c<b 10-890', 'a 0-5, b 5-10, c 10-100'],
  ['a slight overrun', 'a 0-100 server, b<a 10-103', 'a 0-10, b 10-100'],
  ['a consumer that runs on', 'a 0-10, b<a 2-4 producer, c<b 20-900 consumer, d<c 30-950', 'a 0-2, b 2-4, a 4-10'],
  ['a root with no usable times', 'a 0-0 server, b<a 0-20, c<a 21-33', 'b 0-20, c 21-33'],
  ['a child that starts early', 'a 10-100, b<a 0-30', 'b 10-30, a 30-100'],
  ['a child after its parent', 'a 0-100 server, b<a 100-200', 'a 0-100'],
  ['a producer does not wait', 'a 0-100 producer, b<a 20-90 consumer', 'a 0-100'],
  ['a child of no duration', 'a 0-100, b<a 50-50', 'a 0-100'],
  ['orphans', 'b<a 0-30, c<a 40-60, d<a 41-45', 'b 0-30, c 40-60'],
  ['a root comes before orphans', 'a 0-50, y<x 10-90', 'a 0-50'],
  ['a loop', 'a<b 0-50, b<a 10-20', 'a 0-10, b 10-20, a 20-50'],
])('critical path: %s', (_, outline, expected) => {
  const path = stretches(outline).map(({ id, start, end }) => `${id} ${start}-${end}`);
  expect(path.join(', ')).toBe(expected);
});

test.each([
  ['a leaf', 'a 0-10', [10]],
  ['calls in turn', 'a 0-100, b<a 10-40, c<a 50-90', [30, 30, 40]],
  ['an overlap counts once', 'a 0-100, b<a 10-60, c<a 20-30, d<a 50-70', [40, 50, 10, 20]],
  ['only what is inside the parent', 'a 10-100, b<a 0-20, c<a 90-150, d<a 200-210', [70, 20, 60, 10]],
  ['a grandchild is its own parent’s', 'a 0-100, b<a 0-10, c<b 5-80', [90, 5, 75]],
  ['a missing parent', 'b<a 0-10', [0, 10]],
])('self time: %s', (_, outline, expected) => expect(selfTimes(outlinedTree(outline))).toEqual(expected));

test('both measure a chain 20,000 deep', () => {
  const rows = outlinedTree(chainOutline(20_000));
  expect(new Set(selfTimes(rows))).toEqual(new Set([2]));
  expect([...criticalPath(rows).values()].map(totalLength)).toEqual(Array(20_000).fill(2));
});

test('the path covers a request exactly once, and self time agrees with counting ticks', () => {
  const child = fc.tuple(fc.nat(), fc.nat(40), fc.nat(25));
  const property = fc.property(fc.array(child, { maxLength: 12 }), (children) => {
    const texts = children.map(([up, start, length], i) => `s${i + 1}<s${up % (i + 1)} ${start}-${start + length}`);
    const outline = ['s0 5-45 server', ...texts].join(', ');
    const path = stretches(outline);
    expect([...path.map(({ start }) => start), 45]).toEqual([5, ...path.map(({ end }) => end)]);

    const rows = outlinedTree(outline);
    const runsAt = ({ span }, tick) => span.offsetNs <= tick && tick < span.offsetNs + span.durationNs;
    const isAlone = (row, tick) => runsAt(row, tick) && !rows.some((r) => r.parent === row && runsAt(r, tick));
    expect(selfTimes(rows)).toEqual(rows.map((row) => [...Array(70).keys()].filter((t) => isAlone(row, t)).length));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
