import { expect, test } from 'vitest';
import { appendRows, holdRows } from '../../../renderer/ui/lists/held-rows';

test.each([
  ['newer rows stay out', holdRows, 'c1 b1', 'd1 c1 b1', 'c1 b1'],
  ['a changed row keeps its place', holdRows, 'c1 b1', 'b2 c1', 'c1 b2'],
  ['rows that left the first page stay', holdRows, 'b1 a1', 'e1 d1', 'b1 a1'],
  ['a later page follows', appendRows, 'd1 c1', 'b1 a1', 'd1 c1 b1 a1'],
  ['a row that moved to a later page shows once', appendRows, 'd1 c1', 'b1 d2 a1', 'd1 c1 b1 a1'],
])('%s', (_, merge, held, fresh, expected) => {
  expect(merge(held.split(' '), fresh.split(' '), (row) => row[0]).join(' ')).toBe(expected);
});
