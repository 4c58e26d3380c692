import { useState, type ReactNode } from 'react';
import type { ServiceEdge, ServiceNode } from '../../../electron/features/services/contract';
import { setParams, useParam } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Graph, type GraphEdge } from '../../ui/graph/Graph';
import { ErrorRate, latencyOf, rateOf, NodeIcon, TYPE_NAMES } from './figures';
import { edgeId, heldShape, type Shape } from './held-shape';
import { select, useSelection } from './selection';

const EDGE_FIGURES = [
  { value: 'rate', label: 'Rate' },
  { value: 'errors', label: 'Errors' },
  { value: 'p95', label: 'p95' },
];

/** The last part of a node's detail, where that adds to its name. */
function shortDetail({ name, detail }: ServiceNode): string {
  const last = detail.split('/').at(-1) ?? '';
  return last === name ? '' : last;
}

/** One size for all, which fits the longest name within reason. */
function nodeSize(nodes: ServiceNode[]): { width: number; height: number } {
  const forText = nodes.map((node) => 42 + 7.2 * node.name.length + 6 * shortDetail(node).length);
  return { width: Math.round(Math.min(Math.max(164, ...forText), 200)), height: 54 };
}

function NodeCard({ node, isSelected }: { node: ServiceNode; isSelected: boolean }): ReactNode {
  return (
    <button
      type="button"
      className={`service-card ${node.type === 'service' ? '' : 'inferred'}`}
      title={`${TYPE_NAMES[node.type]}: ${node.name} ${node.detail}`}
      aria-current={isSelected}
      data-graph-stop
      onClick={() => select(node.id)}
    >
      <span className="service-card-name">
        <NodeIcon node={node} />
        <strong className="truncate node-name">{node.name}</strong>
        <span className="truncate faint">{shortDetail(node)}</span>
      </span>
      {node.count > 0 ? (
        <span className="service-card-figures">
          <span title="Rate">{rateOf(node)}</span>
          <span title="Errors">
            <ErrorRate of={node} />
          </span>
          <span title="p95">{latencyOf(node, 'p95Ns')}</span>
        </span>
      ) : (
        <span className="service-card-figures faint">
          {node.signals.includes('traces') || node.type !== 'service'
            ? 'No requests'
            : `Only ${node.signals.join(' and ')}`}
        </span>
      )}
    </button>
  );
}

function EdgeLabel({ edge, name, figure }: { edge: ServiceEdge; name: string; figure: string }): ReactNode {
  const [rate, p95] = [rateOf(edge), latencyOf(edge, 'p95Ns')];
  return (
    <button
      type="button"
      className="service-edge"
      title={`${name}: ${rate}, ${plural(edge.errors, 'error')}, p95 ${p95}`}
      aria-label={name}
      data-graph-stop
      onClick={() => select(edge.to, edge.from)}
    >
      {edge.count === 0 ? '–' : figure === 'errors' ? <ErrorRate of={edge} /> : figure === 'p95' ? p95 : rate}
    </button>
  );
}

/** While the pointer is on the map or something is selected, only its figures change. */
function useSteadyShape(latest: Shape, isHeld: boolean, question: string): [ReturnType<typeof heldShape>, () => void] {
  const [held, setHeld] = useState({ shape: latest, question });
  const catchUp = (): void => setHeld({ shape: latest, question });
  if (held.question !== question || (!isHeld && held.shape !== latest)) catchUp();
  return [heldShape(held.shape, latest), catchUp];
}

/** `question` changes when the answer is to another search, time range or session. */
export function ServiceMap({ answer, question }: { answer: Shape; question: string }): ReactNode {
  const { node: selected, caller } = useSelection();
  const [isPointedAt, setPointedAt] = useState(false);
  const [{ nodes, edges, newCount }, catchUp] = useSteadyShape(answer, isPointedAt || selected !== '', question);
  const chosenFigure = useParam('edges');
  const figure = EDGE_FIGURES.find(({ value }) => value === chosenFigure)?.value ?? 'rate';
  const ends = new Set(edges.flatMap(({ from, to }) => [from, to]));
  const isOnMap = ({ id }: ServiceNode): boolean => ends.has(id) || ends.size === 0;
  const size = nodeSize(nodes.filter(isOnMap));
  const loners = nodes.filter((node) => !isOnMap(node));
  const card = (node: ServiceNode): ReactNode => (
    <NodeCard key={node.id} node={node} isSelected={node.id === selected && !caller} />
  );
  const names = new Map(nodes.map(({ id, name }) => [id, name]));

  function graphEdge(edge: ServiceEdge): GraphEdge {
    const { from, to } = edge;
    const isActive = caller ? from === caller && to === selected : from === selected || to === selected;
    const isFailing = edge.errors > 0 && edge.errors >= edge.count / 20;
    return {
      id: edgeId(edge),
      source: from,
      target: to,
      tone: isActive ? 'active' : isFailing ? 'error' : undefined,
      label: <EdgeLabel edge={edge} name={`${names.get(from)} to ${names.get(to)}`} figure={figure} />,
    };
  }

  return (
    <div className="service-map" onPointerEnter={() => setPointedAt(true)} onPointerLeave={() => setPointedAt(false)}>
      <div className="service-canvas">
        <Graph
          label="Service map"
          leastZoom={{ across: 0.55, down: 0.55 }}
          columnGap={84}
          nodeGap={26}
          nodes={nodes.filter(isOnMap).map((node) => ({ id: node.id, ...size, content: card(node) }))}
          edges={edges.map(graphEdge)}
        />
        <div className="service-legend faint">
          Nodes: rate, errors, p95. Edges:
          <Segmented
            label="Figure on edges"
            options={EDGE_FIGURES}
            value={figure}
            onChange={(edges) => setParams({ edges })}
          />
        </div>
      </div>
      {loners.length > 0 && (
        <div className="service-loners" role="group" aria-label="No calls seen">
          <h3 className="faint">No calls seen</h3>
          {loners.map(card)}
        </div>
      )}
      {newCount > 0 && (
        <Button variant="primary" className="list-new" onClick={catchUp}>
          {newCount} new
        </Button>
      )}
    </div>
  );
}
