import { expect, test } from 'vitest';
import { layOut } from '../../../renderer/ui/graph/layout';

const box = (id: string, height = 40) => ({ id, width: 100, height });
const edge = (source: string, target: string) => ({ id: `${source}>${target}`, source, target });

test('joined nodes follow one another, and the rest stand beside them', () => {
  const options = { columnGap: 50, nodeGap: 10, alignTops: true };
  const { nodes, width, height } = layOut([box('b', 200), box('lone'), box('a')], [edge('a', 'b')], options);
  expect(Object.fromEntries(nodes)).toEqual({ a: { x: 0, y: 0 }, b: { x: 150, y: 0 }, lone: { x: 260, y: 0 } });
  expect([width, height]).toEqual([360, 200]);
});

test('cycles, loops and awkward names are routed, and an edge to nowhere is left out', () => {
  const edges = [edge('__proto__', 'b'), edge('b', '__proto__'), edge('b', 'b')];
  const layout = layOut([box('__proto__'), box('b')], [...edges, edge('b', 'missing')]);
  expect([...layout.edges.keys()]).toEqual(edges.map(({ id }) => id));
  for (const { path } of layout.edges.values()) expect(path).toMatch(/^M[-\d.,C ]+$/);
});
