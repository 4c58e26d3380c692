import './lanes.css';
import type { ReactNode } from 'react';
import type { PipelinesResponse, PipelineView } from '../../../../electron/features/pipeline/contract';
import { useLive } from '../../../state/live';
import { formatMinute } from '../../../ui/format';
import { Graph, type GraphEdge } from '../../../ui/graph/Graph';
import { formatRate } from '../wording';
import { exporterY, Lane, LANE_WIDTH, laneHeight, receiverY } from './Lane';
import { stepKey, useRates, type Rates } from './rates';

/** From each pipeline that exports to a connector, to each that receives from it. */
function connectorEdges(pipelines: PipelineView[], rates: Rates): GraphEdge[] {
  return pipelines.flatMap((source) =>
    source.exporters.flatMap(({ id, isConnector }, index) =>
      pipelines.flatMap((target): GraphEdge[] => {
        const input = isConnector ? target.receivers.findIndex((receiver) => receiver.id === id) : -1;
        if (input < 0 || source === target) return [];
        const rate = rates.get(stepKey(target.id, 'receiver', id));
        const ends = {
          source: source.id,
          sourceY: exporterY(source, index),
          target: target.id,
          targetY: receiverY(input),
        };
        const flow = rate ? { label: formatRate(rate), tone: 'active' as const } : {};
        return [{ id: `${source.id} ${id} ${target.id}`, ...ends, ...flow }];
      }),
    ),
  );
}

export function PipelineGraph({
  pipelines,
  countedSinceMs,
}: Pick<PipelinesResponse, 'pipelines' | 'countedSinceMs'>): ReactNode {
  const isPaused = useLive((live) => live.isPaused);
  const rates = useRates(pipelines, countedSinceMs, isPaused);
  const nodes = pipelines.map((pipeline) => ({
    id: pipeline.id,
    width: LANE_WIDTH,
    height: laneHeight(pipeline),
    content: <Lane pipeline={pipeline} rates={rates} />,
  }));
  return (
    <div className="pipeline-graph">
      <Graph
        label="Pipelines"
        nodes={nodes}
        edges={connectorEdges(pipelines, rates)}
        columnGap={76}
        nodeGap={20}
        alignTops
      />
      <p className="faint truncate">Counted since the config was last loaded: {formatMinute(countedSinceMs)}</p>
    </div>
  );
}
