import '@xyflow/react/dist/base.css';
import './graph.css';
import { Background, ReactFlow, ReactFlowProvider, useReactFlow, ViewportPortal } from '@xyflow/react';
import type { Node, NodeProps } from '@xyflow/react';
import { Maximize, Minus, Plus } from 'lucide-react';
import { useEffect, useEffectEvent, useMemo, useRef, type ReactNode } from 'react';
import { IconButton } from '../controls/controls';
import { followArrowKey } from './arrow-keys';
import { layOut, type EdgeShape, type Layout, type LayoutOptions, type NodeShape } from './layout';
import { fitted, revealing, type LeastZoom } from './viewport';

const MIN_ZOOM = 0.15;
const WHOLE = { across: MIN_ZOOM, down: MIN_ZOOM };
/** Scrolling down comes more naturally than scrolling across. */
const READABLE = { across: 0.75, down: 0.88 };

export interface GraphNode extends NodeShape {
  /** Fills the node. The arrow keys move between the elements that have `data-graph-stop`. */
  content: ReactNode;
}

export interface GraphEdge extends EdgeShape {
  label?: ReactNode;
  tone?: 'active' | 'error';
  strokeWidth?: number;
}

interface GraphProps extends LayoutOptions {
  /** Names it for screen readers. */
  label: string;
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** How far it shrinks to fit before it scrolls. */
  leastZoom?: LeastZoom;
}

type ContentNode = Node<{ content: ReactNode }>;

const NODE_TYPES = {
  content: ({ data }: NodeProps<ContentNode>): ReactNode => <div className="graph-node">{data.content}</div>,
};

/** Nothing is dragged, selected or deleted, so all keys belong to what is inside the nodes. */
const VIEW_ONLY = {
  nodesDraggable: false,
  nodesConnectable: false,
  nodesFocusable: false,
  elementsSelectable: false,
  disableKeyboardA11y: true,
  zoomOnDoubleClick: false,
  deleteKeyCode: null,
  selectionKeyCode: null,
  panActivationKeyCode: null,
  multiSelectionKeyCode: null,
  proOptions: { hideAttribution: true },
};

function Edges({ edges, layout }: { edges: GraphEdge[]; layout: Layout }): ReactNode {
  return edges.map(({ id, label, tone = '', strokeWidth }) => {
    const route = layout.edges.get(id);
    if (!route) return null;
    return (
      <div key={id} className={`graph-edge ${tone}`}>
        <svg aria-hidden>
          <path d={route.path} strokeWidth={strokeWidth} markerEnd="url(#graph-arrow)" />
        </svg>
        {label && (
          <div className="graph-edge-label" style={{ left: route.label.x, top: route.label.y }}>
            {label}
          </div>
        )}
      </div>
    );
  });
}

/** Only a change of shape moves anything: new counts in the nodes do not. */
function useLayout(nodes: GraphNode[], edges: GraphEdge[], options: LayoutOptions): Layout {
  const shape = JSON.stringify([
    nodes.map(({ id, width, height }) => ({ id, width, height })),
    edges.map(({ id, source, target, sourceY, targetY }) => ({ id, source, target, sourceY, targetY })),
    options,
  ]);
  return useMemo(() => layOut(...(JSON.parse(shape) as Parameters<typeof layOut>)), [shape]);
}

function Canvas({ label, nodes, edges, leastZoom = READABLE, ...options }: GraphProps): ReactNode {
  const flow = useReactFlow();
  const frame = useRef<HTMLDivElement>(null);
  const isMovedByUser = useRef(false);
  const layout = useLayout(nodes, edges, options);

  function fit(least: LeastZoom): void {
    const room = frame.current?.getBoundingClientRect();
    if (room && layout.width > 0) void flow.setViewport(fitted(layout, room, least, options.alignTops ?? false));
  }
  function reveal(target: Element | null | undefined): void {
    requestAnimationFrame(() => {
      if (!target || !frame.current?.querySelector('.react-flow')?.contains(target)) return;
      const room = frame.current.getBoundingClientRect();
      void flow.setViewport(revealing(flow.getViewport(), target.getBoundingClientRect(), room));
    });
  }
  const onResize = useEffectEvent(() => {
    if (!isMovedByUser.current) fit(leastZoom);
    reveal(frame.current?.querySelector('[data-graph-stop][aria-current=true]'));
  });
  useEffect(() => {
    const observer = new ResizeObserver(() => onResize());
    if (frame.current && flow.viewportInitialized) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [layout, flow.viewportInitialized]);

  const byUser = (move: () => unknown) => (): void => {
    isMovedByUser.current = true;
    move();
  };
  const flowNodes = nodes.map(({ id, width, height, content }) => ({
    id,
    type: 'content',
    width,
    height,
    measured: { width, height },
    position: layout.nodes.get(id) ?? { x: 0, y: 0 },
    data: { content },
  }));
  return (
    <div
      ref={frame}
      className="graph"
      role="group"
      aria-label={label}
      onKeyDown={followArrowKey}
      onFocus={({ target }) => target.matches(':focus-visible') && reveal(target)}
    >
      <ReactFlow
        {...VIEW_ONLY}
        nodes={flowNodes}
        nodeTypes={NODE_TYPES}
        minZoom={MIN_ZOOM}
        panOnScroll
        onMove={(event) => event && (isMovedByUser.current = true)}
      >
        <Background gap={20} color="var(--border-strong)" />
        <ViewportPortal>
          <svg className="graph-defs" aria-hidden>
            <marker id="graph-arrow" markerUnits="userSpaceOnUse" overflow="visible" orient="auto">
              <path d="M-7,-4L0,0L-7,4Z" fill="context-stroke" />
            </marker>
          </svg>
          <Edges edges={edges} layout={layout} />
        </ViewportPortal>
      </ReactFlow>
      <div className="graph-controls">
        <IconButton icon={Plus} label="Zoom in" onClick={byUser(flow.zoomIn)} />
        <IconButton icon={Minus} label="Zoom out" onClick={byUser(flow.zoomOut)} />
        <IconButton icon={Maximize} label="Show the whole graph" onClick={byUser(() => fit(WHOLE))} />
      </div>
    </div>
  );
}

/** A directed graph that lays itself out, and can be panned and zoomed. It fills its parent. */
export function Graph(props: GraphProps): ReactNode {
  return (
    <ReactFlowProvider>
      <Canvas {...props} />
    </ReactFlowProvider>
  );
}
