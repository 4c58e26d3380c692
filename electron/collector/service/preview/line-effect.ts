/** What one statement or condition of `transform` or `filter` does to recent records. Only its processor runs. */
import { pino } from 'pino';
import { SIGNALS, type Batch, type Signal } from '../../../otlp/model';
import type { ContextName, Statement } from '../../component/ottl';
import { SKIPPED_LINE } from '../../component/ottl/schemas';
import type { RuleWatcher } from '../../component/rules';
import type { OttlLine } from '../../config/completion/place';
import { typeOf } from '../../config/document';
import type { CollectorConfig, PipelineConfig } from '../../config/model';
import { valueAt } from '../../config/plain';
import { mayMask, type Step } from '../inspection/processor-roles';
import { inputsFor, type LineInput } from './line-input';
import { LineWatcher, type LineOutcome, type WatchedRecord } from './line-watcher';
import type { Running } from './preview-config';
import { tryProcessors } from './trial';

export interface LineTrial {
  pipeline: string;
  signal: Signal;
  context: ContextName;
  source: LineInput['source'];
  /** False when there was nothing to try it on. */
  hasInput: boolean;
  counts: Record<LineOutcome, number>;
  examples: (WatchedRecord & { outcome: LineOutcome })[];
  /** The ids of earlier processors that have not acted on these records. */
  notRun: string[];
  /** Those of them that may mask. While there is one, the examples hold none of the records' values. */
  hiddenFor: string[];
}

export type LineEffect = { trial: LineTrial } | { error: string } | { obstacle: string };

const HIDDEN = '•••';

/** `log_statements`, `metrics`, `trace_conditions` and their like. */
const signalOf = ({ path }: OttlLine): Signal | undefined =>
  SIGNALS.find((signal) => String(path[2]).startsWith(signal.slice(0, -1)));

/** How many lines before the one at `path` have the same text. */
function twinsBefore(holder: unknown, [key, ...deeper]: OttlLine['path'], text: string): number {
  const count = (value: unknown): number =>
    typeof value === 'object' && value !== null
      ? Object.values(value).reduce((sum: number, each) => sum + count(each), 0)
      : Number(String(value) === text);
  if (key === undefined) return 0;
  const earlier = Array.isArray(holder) ? count(holder.slice(0, Number(key))) : 0;
  return earlier + twinsBefore(valueAt(holder, [key]), deeper, text);
}

/** Only the names of changed fields stay, and the values that the line itself spells out. */
function withoutValues({ changes }: WatchedRecord, text: string): WatchedRecord {
  const shown = (value: string | undefined): string | undefined => value && (text.includes(value) ? value : HIDDEN);
  return {
    before: { title: HIDDEN, service: '', traceId: '', fields: new Map() },
    changes: changes.map((change) => ({
      // A new key may have been made from a value.
      path: change.before === undefined ? change.path.replace(/"(.*)"/s, (key) => shown(key) ?? '') : change.path,
      before: change.before && HIDDEN,
      after: shown(change.after),
    })),
  };
}

async function tryOn(
  { source, batches, pending }: LineInput,
  line: OttlLine,
  processor: Step,
  pipeline: PipelineConfig,
  { contextFor }: Running,
): Promise<LineTrial | undefined> {
  const section: unknown = JSON.parse(processor.fingerprint);
  const path = line.path.slice(2);
  const text = String(valueAt(section, path));
  const watcher = new LineWatcher(line.kind === 'statement');
  // Under a key such as `traces::span`, the context tells a line from its twin under another.
  const keyedContext = typeof path[1] === 'string' ? line.contexts[0] : undefined;
  let twinsLeft = twinsBefore(section, path, text);
  const watchRule: RuleWatcher['watchRule'] = (_kind, rule) =>
    rule.text === text && rule.context === (keyedContext ?? rule.context) && twinsLeft-- === 0
      ? { ...rule, run: watcher.watch(rule as unknown as Statement) }
      : rule;
  // The collector's log may be written or sent somewhere.
  const logger = pino({ enabled: false });
  await tryProcessors({ ...pipeline, processors: [processor] }, batches, (id) => ({
    ...contextFor(id),
    logger,
    watchRule,
  }));

  const { context, counts, latest } = watcher;
  const hiddenFor = pending.filter((step) => mayMask(step, batches)).map(({ id }) => id);
  const outcomes: LineOutcome[] = [latest.changed ? 'changed' : 'matched', 'failed', 'unmatched'];
  const examples = outcomes.flatMap((outcome) => {
    const record = latest[outcome];
    if (!record || hiddenFor.length === 0) return record ? { outcome, ...record } : [];
    return outcome === 'changed' ? { outcome, ...withoutValues(record, text) } : [];
  });
  const { id, signal } = pipeline;
  const notRun = pending.map((step) => step.id);
  return (
    context && {
      pipeline: id,
      signal,
      context,
      source,
      hasInput: batches.length > 0,
      counts,
      examples,
      notRun,
      hiddenFor,
    }
  );
}

function rankOf({ counts: { changed, matched, failed, unmatched }, hasInput }: LineTrial): number {
  return changed + matched > 0 ? 4 : failed > 0 ? 3 : unmatched > 0 ? 2 : Number(hasInput);
}

/** `config` is a rehearsal, in which a line that does not compile is a warning. */
export async function lineEffect(
  line: OttlLine,
  config: CollectorConfig,
  running: Running,
  stored: (signal: Signal) => Promise<Batch[]>,
): Promise<LineEffect> {
  const skipped = config.warnings.find(
    ({ path, message }) => message.startsWith(SKIPPED_LINE) && path.join() === line.path.join(),
  );
  if (skipped) return { error: skipped.message.slice(SKIPPED_LINE.length) };

  const [id, signal] = [String(line.path[1]), signalOf(line)];
  const places = config.pipelines.flatMap((pipeline) => {
    const processor = pipeline.signal === signal && pipeline.processors.find((each) => each.id === id);
    return processor ? { pipeline, processor } : [];
  });
  if (places.length === 0) return { obstacle: `No ${signal} pipeline lists ${id}, so nothing reaches this line.` };

  let best: LineTrial | undefined;
  for (const { pipeline, processor } of places.filter((each) => each.processor.definition.type === typeOf(id))) {
    for await (const input of inputsFor(processor, pipeline, config.pipelines, running, () =>
      stored(pipeline.signal),
    )) {
      const trial = await tryOn(input, line, processor, pipeline, running);
      if (trial && (!best || rankOf(trial) > rankOf(best))) best = trial;
      if (best && best.counts.changed + best.counts.matched > 0) return { trial: best };
    }
  }
  const reason = places[0]?.processor.substitution ?? 'It is not part of the processor as that is written.';
  return best ? { trial: best } : { obstacle: `This line can't be tried. ${reason}` };
}
