import type { ServiceEdge, ServicesResponse } from '../../../electron/features/services/contract';

export type Shape = Pick<ServicesResponse, 'nodes' | 'edges'>;

const SILENT = { count: 0, errors: 0, perSecond: 0 };

export const edgeId = ({ from, to }: ServiceEdge): string => JSON.stringify([from, to]);

/** The nodes and edges of `held` with the figures of `latest`, and how many more `latest` has. */
export function heldShape(held: Shape, latest: Shape): Shape & { newCount: number } {
  function refresh<Part>(before: Part[], now: Part[], idOf: (part: Part) => string): [Part[], number] {
    const unseen = new Map(now.map((part) => [idOf(part), part]));
    const parts = before.map((part) => unseen.get(idOf(part)) ?? { ...part, ...SILENT });
    for (const part of before) unseen.delete(idOf(part));
    return [parts, unseen.size];
  }
  const [nodes, newNodes] = refresh(held.nodes, latest.nodes, ({ id }) => id);
  const [edges, newEdges] = refresh(held.edges, latest.edges, edgeId);
  return { nodes, edges, newCount: newNodes || newEdges };
}
