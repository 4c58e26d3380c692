import type { Reading } from '../../component/contract';
import type { PipelineInput, Pipeline } from './pipeline';

/** The counters since Spanlight started, as the collector's own metrics and health checks read them. */
export function readingsOf({ id: pipeline, config, inputs, stages, outputs }: Pipeline): Reading[] {
  const { signal } = config;
  const connectors = [...config.fromConnectors, ...config.toConnectors].map(({ id }) => id);
  const ofLink = (kind: Reading['kind'], { id, counts: { succeeded, failed } }: PipelineInput): Reading => ({
    kind: connectors.includes(id) ? 'connector' : kind,
    id,
    pipeline,
    signal,
    incoming: succeeded + failed,
    passed: succeeded,
    refused: failed,
  });
  return [
    ...inputs.map((input) => ofLink('receiver', input)),
    ...stages.map(({ id, history, enabled, processor, working }): Reading => ({
      kind: 'processor',
      id,
      pipeline,
      signal,
      incoming: history.itemsIn,
      passed: history.itemsOut,
      refused: history.refused,
      pending: working + (processor.heldItems?.() ?? 0),
      isSwitchedOff: !enabled,
      groupCount: processor.groupCount?.(),
    })),
    ...outputs.map((output) => ({ ...ofLink('exporter', output), delivery: output.exporter.delivery?.(signal) })),
  ];
}
