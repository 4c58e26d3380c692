/** Watches one statement or condition while its processor runs, and keeps the latest record of each outcome. */
import { pointsOf } from '../../../otlp/batch';
import { newLogRecord, newScope } from '../../../otlp/create';
import { valueJson } from '../../../otlp/values';
import { messageOf } from '../../../shared/errors';
import type { ContextName, Statement, Target } from '../../component/ottl';
import { changesBetween, takeSnapshot, type FieldChange, type Snapshot } from '../inspection/snapshot';

/** `matched` changed nothing, or is a condition. */
export type LineOutcome = 'changed' | 'matched' | 'failed' | 'unmatched';

export interface WatchedRecord {
  before: Snapshot;
  changes: FieldChange[];
  error?: string;
}

const LONGEST_CACHE_TEXT = 500;

/** What a line can see and change. A metric is shown with its first point, and a span event within its span. */
function snapshotOf(target: Target, context: ContextName): Snapshot {
  const { resource, scope = newScope(), span, spanevent, log, metric, datapoint, scoped, cache } = target;
  const points = metric ? pointsOf(metric) : [];
  const item = (span && spanevent ? { ...span, events: [spanevent] } : span) ?? log ?? datapoint ?? points[0];
  const snapshot = takeSnapshot({ item: item ?? newLogRecord(), metric, resource, scope });
  const { fields } = snapshot;
  for (const { key, value } of cache?.entries ?? []) {
    fields.set(`cache[${JSON.stringify(key)}]`, valueJson(value).slice(0, LONGEST_CACHE_TEXT));
  }
  if (context === 'metric') {
    fields.set('metric.points', String(points.length));
    fields.set('metrics in its scope', String(scoped?.items.length));
  }
  if (context === 'resource' || context === 'scope') snapshot.title = scope.name || context;
  return spanevent ? { ...snapshot, title: spanevent.name } : snapshot;
}

export class LineWatcher {
  readonly counts: Record<LineOutcome, number> = { changed: 0, matched: 0, failed: 0, unmatched: 0 };
  readonly latest: Partial<Record<LineOutcome, WatchedRecord>> = {};
  /** Absent until the processor has been made with the line. */
  context: ContextName | undefined;

  constructor(private readonly isStatement: boolean) {}

  /** A failure counts as no match, so that the other records are tried whatever the `error_mode`. */
  watch(line: Statement): Statement['run'] {
    const { context } = line;
    this.context = context;
    return (target) => {
      const before = snapshotOf(target, context);
      try {
        const holds = line.run(target);
        const changes = holds && this.isStatement ? changesBetween(before, snapshotOf(target, context)) : [];
        this.note(changes.length > 0 ? 'changed' : holds ? 'matched' : 'unmatched', { before, changes });
        return holds;
      } catch (error) {
        this.note('failed', { before, changes: [], error: messageOf(error) });
        return false;
      }
    };
  }

  private note(outcome: LineOutcome, record: WatchedRecord): void {
    this.counts[outcome]++;
    this.latest[outcome] = record;
  }
}
