import type { Configured } from '../../collector/config/model';
import type { InspectedItem } from '../../collector/service/inspection/recent-items';
import type { Pipeline } from '../../collector/service/pipeline/pipeline';
import type { ProcessorStage } from '../../collector/service/pipeline/processor-stage';
import type { PreviewedItem } from '../../collector/service/preview/preview';
import type { ItemDiff, JourneyResponse, NodeView, PipelineView, ProcessorView } from './contract';

type Listed = Configured<{ type: string }>;

function nodeView(id: string, among: Listed[]): NodeView {
  const listed = among.find((each) => each.id === id);
  return {
    id,
    substitution: listed?.substitution,
    simulates: listed?.simulates,
    isStandIn: listed?.definition.type === 'stand-in',
  };
}

function processorView(stage: ProcessorStage, among: Listed[]): ProcessorView {
  const { id, enabled, processor } = stage;
  const { itemsIn, itemsOut, refused } = stage.tally();
  const held = processor.heldItems?.() ?? 0;
  const decisions = [...stage.decisions].map(([reason, items]) => ({ reason, items }));
  return {
    ...nodeView(id, among),
    enabled,
    itemsIn,
    itemsOut,
    held,
    refused,
    dropped: Math.max(0, itemsIn - itemsOut - held - refused),
    decisions,
  };
}

export function pipelineView({ id, config, inputs, stages, outputs }: Pipeline): PipelineView {
  const node = (name: string, plain: Listed[], connectors: Listed[]): NodeView & { isConnector: boolean } => ({
    ...nodeView(name, [...plain, ...connectors]),
    isConnector: connectors.some((each) => each.id === name),
  });
  return {
    id,
    signal: config.signal,
    fedFrom: config.fedFrom,
    receivers: inputs.map(({ id: name, tally }) => {
      const { succeeded: accepted, failed: refused } = tally();
      return { ...node(name, config.receivers, config.fromConnectors), accepted, refused };
    }),
    processors: stages.map((stage) => processorView(stage, config.processors)),
    exporters: outputs.map(({ id: name, tally, exporter, deliveryTally }) => {
      const { succeeded: sent, failed } = tally();
      const queue = exporter.delivery?.(config.signal);
      const delivery = queue && { ...queue, ...deliveryTally() };
      const hasPreview = config.exporters.some((each) => each.id === name && 'preview' in each.definition) || undefined;
      return { ...node(name, config.exporters, config.toConnectors), sent, failed, delivery, hasPreview };
    }),
  };
}

export function itemDiff({ before, ...item }: InspectedItem | PreviewedItem): ItemDiff {
  return { ...item, ...before, fields: [...before.fields] };
}

export function journeyOf(traceId: string, pipelines: Pipeline[]): JourneyResponse {
  return {
    pipelines: pipelines.flatMap(({ id, history, stages, outputs }) => {
      const counts = history.traces.find(traceId);
      if (!counts) return [];
      const steps = stages.flatMap((stage) => {
        const step = stage.history.traces.find(traceId);
        // A batch that was emitted again after a refusal left more than once.
        return step ? [{ ...step, spansOut: Math.min(step.spansOut, step.spansIn), processor: stage.id }] : [];
      });
      const spansOut = Math.min(counts.spansOut, counts.spansIn);
      return [{ id, spansIn: counts.spansIn, steps, spansOut, exporters: outputs.map((output) => output.id) }];
    }),
  };
}
