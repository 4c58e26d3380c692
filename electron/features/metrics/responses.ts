import { distinctAttributes } from '../../otlp/attributes';
import type { Attribute, ExponentialBuckets, Point } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { doubleText } from '../common/values';
import { isRecorded } from './analysis/changes';
import { quantileName } from './analysis/number-folds';
import type { Label, MetricRow, PointRow } from './contract';
import type { MetricListColumns, StoredPoint } from './queries/catalogue';

export function metricRow(row: MetricListColumns): MetricRow {
  const { service, name, kind, unit, description } = row;
  return {
    service,
    name,
    kind,
    unit,
    description,
    temporality: temporalityOf(row),
    seriesCount: Number(row.series_count),
    pointCount: Number(row.point_count),
    lastTime: String(row.last_time),
  };
}

function temporalityOf({ kind, has_delta, has_cumulative }: MetricListColumns): MetricRow['temporality'] {
  if (kind === 'gauge' || kind === 'summary') return '';
  if (!has_delta) return 'cumulative';
  return has_cumulative ? 'mixed' : 'delta';
}

export function labelsOf(scope: 'attr' | 'resource', attributes: Attribute[]): Label[] {
  return distinctAttributes(attributes)
    .map(({ key, value }) => ({ key: `${scope}.${key}`, value: valueText(value) }))
    .sort((a, b) => (a.key < b.key ? -1 : 1));
}

export function pointRow({ point }: StoredPoint): PointRow {
  const fields: Fields = [...fieldsOf(point), ['flags', isRecorded(point) ? null : 'no recorded value']];
  return {
    time: String(point.time),
    startTime: String(point.startTime),
    labels: labelsOf('attr', point.attributes),
    fields: fields.flatMap(([name, value]) =>
      value === null ? [] : { name, text: typeof value === 'number' ? doubleText(value) : String(value) },
    ),
  };
}

type Fields = [name: string, value: string | bigint | number | null][];

const list = (items: (bigint | number)[]): string | null => (items.length > 0 ? `[${items.join(', ')}]` : null);

function fieldsOf(point: Point): Fields {
  if ('value' in point) return [['value', point.value]];
  const totals: Fields = [
    ['count', point.count],
    ['sum', point.sum],
  ];
  if ('quantiles' in point)
    return [
      ...totals,
      ...point.quantiles.map(({ quantile, value }): Fields[number] => [quantileName(quantile), value]),
    ];
  totals.push(['min', point.min], ['max', point.max]);
  if ('explicitBounds' in point)
    return [...totals, ['bounds', list(point.explicitBounds)], ['buckets', list(point.bucketCounts)]];
  const side = ({ offset, bucketCounts }: ExponentialBuckets): string | null =>
    bucketCounts.length > 0 ? `${list(bucketCounts)} from ${offset}` : null;
  return [
    ...totals,
    ['scale', String(point.scale)],
    ['zeros', point.zeroCount],
    ['zero threshold', point.zeroThreshold || null],
    ['positive', side(point.positive)],
    ['negative', side(point.negative)],
  ];
}
