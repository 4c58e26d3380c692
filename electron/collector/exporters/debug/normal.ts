/** Verbosity `normal`: a line for each resource, scope, span, log record and metric point. */
import { groupsOf, pointsOf } from '../../../otlp/batch';
import type { Item } from '../../../otlp/batch';
import type { Attribute, Batch, Point } from '../../../otlp/model';
import { collectorText } from '../../../otlp/collector-text';
import { exponentialBuckets, fixed, id, shortest } from './scalars';

const GROUP_NAMES = { traces: 'Traces', metrics: 'Metrics', logs: 'Log' };

export function* normalLines(batch: Batch): Generator<string> {
  const name = GROUP_NAMES[batch.signal];
  for (const [i, group] of groupsOf(batch).entries()) {
    yield heading(`Resource${name} #${i}`, '', group.schemaUrl, group.resource.attributes);
    for (const [j, { scope, schemaUrl, items }] of group.scopes.entries()) {
      const library = scope.name + (scope.version && `@${scope.version}`);
      yield heading(`Scope${name} #${j}`, library, schemaUrl, scope.attributes);
      for (const item of items) yield* itemLines(item);
    }
  }
}

function heading(title: string, library: string, schemaUrl: string, attributes: Attribute[]): string {
  return [title, library, schemaUrl && `[${schemaUrl}]`, ...pairs(attributes)].filter(Boolean).join(' ');
}

function pairs(attributes: Attribute[]): string[] {
  return attributes.map(({ key, value }) => `${key}=${collectorText(value)}`);
}

function itemLines(item: Item): string[] {
  if ('body' in item) return [`${collectorText(item.body)} ${pairs(item.attributes).join(' ')}`];
  if ('kind' in item) return [[item.name, id(item.traceId), id(item.spanId), ...pairs(item.attributes)].join(' ')];
  return pointsOf(item).map(
    (point) => `${item.name}{${pairs(point.attributes).join(',')}} ${figures(point).join(' ')}`,
  );
}

function figures(point: Point): string[] {
  if ('value' in point) return [shortest(point.value)];
  if ('quantiles' in point) {
    const quantiles = point.quantiles.map(({ quantile, value }) => `q${shortest(quantile)}=${shortest(value)}`);
    return [`count=${point.count}`, `sum=${fixed(point.sum)}`, ...quantiles];
  }
  const known = (['count', 'sum', 'min', 'max'] as const).filter((key) => point[key] !== null);
  const totals = known.map((key) => `${key}=${shortest(point[key])}`);
  if ('explicitBounds' in point) {
    return [...totals, ...point.bucketCounts.map((count, i) => bucket({ upper: point.explicitBounds[i], count }))];
  }
  const { negative, positive } = exponentialBuckets(point);
  const zero = point.zeroCount === 0n ? [] : [`zero=${point.zeroCount}`];
  return [...totals, ...negative.map(bucket), ...zero, ...positive.map(bucket)];
}

function bucket({ upper, count }: { upper: number | undefined; count: bigint }): string {
  return upper === undefined ? String(count) : `le${shortest(upper)}=${count}`;
}
