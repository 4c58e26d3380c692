import { serviceName } from '../../../otlp/attributes';
import { deepCopy } from '../../../otlp/clone';
import type { Batch, Metric } from '../../../otlp/model';
import { forEachRecord, recordsIn, Tag, type Located } from '../inspection/records';
import type { StageObserver } from '../inspection/stage-observer';
import { changedFields, type Change } from './changed-fields';

const MOST_COUNTED = 1000;
const MOST_LISTED = 20;
const NO_REASON = 'no rule named: merged into other items, or left out by a setting';

/** The commonest of something that may have any number of values. */
class Commonest<T> {
  private readonly counted = new Map<string, T & { items: number }>();

  add(key: string, describe: () => T): void {
    const known = this.counted.get(key);
    if (known) known.items++;
    else if (this.counted.size < MOST_COUNTED) this.counted.set(key, { ...describe(), items: 1 });
  }

  list(): (T & { items: number })[] {
    return [...this.counted.values()].sort((a, b) => b.items - a.items).slice(0, MOST_LISTED);
  }
}

interface Entered extends Omit<Located, 'metric'> {
  metric?: { name: string };
  isSettled: boolean;
}

function withoutPoints({ data, ...metric }: Metric): { name: string } {
  const header = { ...metric, ...data, points: [] };
  return header;
}

/** A log's body may be anything, so its severity stands for it. */
function nameOf({ item, metric }: Entered): string {
  return (
    metric?.name ??
    ('name' in item ? item.name : 'severityText' in item ? item.eventName || `${item.severityText} logs`.trim() : '')
  );
}

/** What one processor did to every item of a replay. */
export class StageTally implements StageObserver {
  itemsOut = 0;
  /** Items that came out and had not gone in, such as a copied metric's points. */
  added = 0;
  changed = 0;
  readonly reasons = new Commonest<{ reason: string }>();
  readonly droppedNames = new Commonest<{ service: string; name: string }>();
  readonly fields = new Commonest<{ path: string; change: Change }>();
  private readonly before = new Tag<Entered | undefined>();

  constructor(private readonly onAdded: (item: object) => void) {}

  entered(batch: Batch): () => void {
    const [resourceCopy, scopeCopy] = [onceEach(deepCopy<Located['resource']>), onceEach(deepCopy<Located['scope']>)];
    const metricCopy = onceEach((metric: Metric) => deepCopy(withoutPoints(metric)));
    const all: Entered[] = [];
    forEachRecord(batch, ({ item, metric, resource, scope }) => {
      const entered = {
        item: deepCopy(item),
        metric: metric && metricCopy(metric),
        resource: resourceCopy(resource),
        scope: scopeCopy(scope),
        isSettled: false,
      };
      this.before.set(item, entered);
      all.push(entered);
    });
    return () => all.forEach((entered) => this.drop(entered, NO_REASON));
  }

  explained(item: object, reason: string, isKept: boolean): void {
    if (!isKept) for (const record of recordsIn(item)) this.drop(this.before.get(record), reason);
  }

  left(batch: Batch): void {
    const around = onceEach((now: object) => onceEach((was: object) => changedFields(was, now)));
    const header = onceEach(withoutPoints);
    forEachRecord(batch, ({ item, metric, resource, scope }) => {
      const was = this.before.get(item);
      this.before.set(item, undefined);
      this.itemsOut++;
      if (!was || was.isSettled) {
        this.added++;
        return this.onAdded(item);
      }
      was.isSettled = true;
      const parts = {
        '': changedFields(was.item, item),
        'metric.': metric && was.metric ? around(header(metric))(was.metric) : [],
        'resource.': around(resource)(was.resource),
        'scope.': around(scope)(was.scope),
      };
      if (Object.values(parts).some(({ length }) => length > 0)) this.changed++;
      for (const [prefix, fields] of Object.entries(parts)) {
        for (const [path, change] of fields)
          this.fields.add(change + prefix + path, () => ({ path: prefix + path, change }));
      }
    });
  }

  private drop(entered: Entered | undefined, reason: string): void {
    if (!entered || entered.isSettled) return;
    entered.isSettled = true;
    const [service, name] = [serviceName(entered.resource), nameOf(entered)];
    this.reasons.add(reason, () => ({ reason }));
    this.droppedNames.add(`${service}\0${name}`, () => ({ service, name }));
  }
}

/** Many items share a resource, a scope or a metric. */
function onceEach<Part extends object, Result>(work: (part: Part) => Result): (part: Part) => Result {
  const done = new Map<Part, Result>();
  return (part) => {
    const result = done.get(part) ?? work(part);
    done.set(part, result);
    return result;
  };
}
