/** Compares what leaves a pipeline today with what would leave it, and finds the step that makes the difference. */
import type { Signal } from '../../../otlp/model';
import { changesBetween } from '../inspection/snapshot';
import type { FieldChange, Snapshot } from '../inspection/snapshot';
import { snapshotsOf } from './identity';
import { withUpstream, type Chain, type PipelineRun } from './replay';

const EXAMPLES_PER_OUTCOME = 10;

export interface PreviewedItem {
  /** `dropped` and `restored` are a processor's doing; `lost` and `gained`, a connector's or the wiring's. */
  outcome: 'dropped' | 'changed' | 'restored' | 'lost' | 'gained';
  before: Snapshot;
  changes: FieldChange[];
  reason?: string;
}

/** What the candidate would do differently from what runs. */
export interface PipelinePreview {
  pipeline: string;
  signal: Signal;
  isNew: boolean;
  total: number;
  counts: Record<PreviewedItem['outcome'], number>;
  examples: PreviewedItem[];
}

/** A pipeline that does not run today is compared with what enters it. */
export function previewPipeline(running: PipelineRun | undefined, tried: PipelineRun): PipelinePreview {
  const today = running ?? { ...tried, left: tried.entered };
  const ids = [...new Set([...today.entered.keys(), ...tried.entered.keys()])];
  const counts = { dropped: 0, changed: 0, restored: 0, lost: 0, gained: 0 };
  const examples: PreviewedItem[] = [];
  const chains = [withUpstream(today), withUpstream(tried)] as const;
  for (const id of today === tried ? [] : ids.toReversed()) {
    const item = compare(id, ...chains);
    if (item && ++counts[item.outcome] <= EXAMPLES_PER_OUTCOME) examples.push(item);
  }
  const { id: pipeline, signal } = tried.config;
  return { pipeline, signal, isNew: !running, total: ids.length, counts, examples };
}

function compare(id: string, today: Chain, tried: Chain): PreviewedItem | undefined {
  const [before, after] = firstUnmatched(snapshotsOf(today[0].left, id), snapshotsOf(tried[0].left, id));
  if (before && after) return { outcome: 'changed', before, changes: changesBetween(before, after) };
  const item = before ?? after;
  if (!item) return undefined;
  const [lacking, having] = before ? [tried, today] : [today, tried];
  const dropper = lacking.find((run) => {
    const counterpart = having.find(({ config }) => config.id === run.config.id);
    return copiesDropped(run, id) > (counterpart ? copiesDropped(counterpart, id) : 0);
  });
  const found = { before: item, changes: [] };
  if (dropper) return { ...found, outcome: before ? 'dropped' : 'restored', reason: dropper.reasons.get(id) };
  return { ...found, outcome: before ? 'lost' : 'gained', reason: diversion(id, lacking, !before) };
}

/** Of each side, the first copy that has no equal on the other. */
function firstUnmatched(before: Snapshot[], after: Snapshot[]): [Snapshot?, Snapshot?] {
  const unmatched = [...after];
  const gone = before.filter((copy) => {
    const index = unmatched.findIndex((other) => changesBetween(copy, other).length === 0);
    if (index >= 0) unmatched.splice(index, 1);
    return index < 0;
  });
  return [gone[0], unmatched[0]];
}

function copiesDropped({ entered, left }: PipelineRun, id: string): number {
  return (entered.get(id)?.length ?? 0) - (left.get(id)?.length ?? 0);
}

/** Names the connector that is given the item, and hands it to no pipeline of the chain. */
function diversion(id: string, chain: Chain, isToday: boolean): string | undefined {
  for (const { id: connector, sources, shares, reasons } of chain.flatMap(({ feeders }) => feeders)) {
    if (!sources.some(({ left }) => left.has(id))) continue;
    const takers = [...shares].filter(([, { items }]) => items.has(id)).map(([pipeline]) => pipeline);
    if (chain.some(({ config }) => takers.includes(config.id))) continue;
    const where = takers.join(', ') || 'no pipeline';
    return `${connector}: ${reasons.get(id) ?? (isToday ? `sends it to ${where} today` : `would send it to ${where}`)}`;
  }
  return undefined;
}
