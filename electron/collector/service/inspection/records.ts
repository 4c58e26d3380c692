/** Spans, log records and metric points seen alike, as the inspection tools need them. */
import { forEachItem, groupsOf, pointsOf } from '../../../otlp/batch';
import type { Batch, LogRecord, Metric, Point, Resource, Scope, Span } from '../../../otlp/model';

export interface Located {
  item: Span | LogRecord | Point;
  /** For a point. */
  metric?: Metric;
  resource: Resource;
  scope: Scope;
}

export function forEachRecord(batch: Batch, visit: (record: Located) => void): void {
  forEachItem(groupsOf(batch), (item, resource, scope) => {
    if ('data' in item) for (const point of pointsOf(item)) visit({ item: point, metric: item, resource, scope });
    else visit({ item, resource, scope });
  });
}

/** What a processor's decision about `item` covers: a metric stands for its points. */
export function recordsIn(item: object): object[] {
  return 'data' in item ? pointsOf(item as Metric) : [item];
}

/** Ties a value to an item. Copies of the item keep it, since they spread its properties, and codecs never look at it. */
export class Tag<T> {
  private readonly key = Symbol('tag');

  set(item: object, value: T): void {
    Reflect.set(item, this.key, value);
  }

  get(item: object): T | undefined {
    return Reflect.get(item, this.key) as T | undefined;
  }
}
