/** Fills in what a chart's request leaves open, and names the groups of the answer. */
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import type { Database } from '../../store/database/database';
import type { Field } from '../../store/search/syntax/terms';
import { type Measure, type MetricKind } from '../../store/settings/schemas/names';
import { hasValues } from './analysis/chart';
import { defaultAggregate, isHistogram, measuresOf } from './analysis/measures';
import type { ChartResponse, ChartChoices, Label } from './contract';
import { readPoints, type StoredPoint } from './queries/catalogue';
import { readChart, type ChartQuery } from './queries/charts';
import type { StoredMetric } from './queries/series';
import { labelsOf } from './responses';

type ChartRequest = ChartChoices & Pick<ChartQuery, 'search' | 'maxGroups' | 'maxSteps' | 'signal'>;

export async function chartResponse(
  database: Database,
  metric: StoredMetric,
  request: ChartRequest,
): Promise<ChartResponse> {
  const { kind } = metric;
  const measures = measuresOf(kind);
  if (request.measure && !measures.includes(request.measure)) {
    throw new HTTPException(400, { message: `measure: for the kind ${kind}, it is one of ${measures.join(', ')}` });
  }
  const first = await draw(database, metric, request, request.measure ?? measures[0]);
  if (request.measure || first.times.length === 0 || hasValues(first)) return first;

  // A lone point has no rate, and a histogram without bounds no percentiles: show what there is.
  for (const measure of measures.slice(1).filter((other) => ['mean', 'rate', 'total'].includes(other))) {
    const answer = await draw(database, metric, request, measure);
    if (hasValues(answer)) return answer;
  }
  return first;
}

async function draw(
  database: Database,
  metric: StoredMetric,
  request: ChartRequest,
  measure: Measure,
): Promise<ChartResponse> {
  const { kind, unit } = metric;
  const aggregate = request.aggregate ?? defaultAggregate(kind);
  const by = groupingOf(kind, measure, request.by);
  const fields = by === 'series' ? by : fieldsOf(by);
  const chart = await readChart(database, metric, { ...request, measure, aggregate, by: fields });
  const keys = [...new Set(chart.groups.map(({ label }) => label))];
  const samples = await readPoints(database, kind, keys);
  const labels =
    fields === 'series'
      ? seriesLabels(samples, chart.rest.series > 0)
      : samples.map((sample) => groupLabels(sample, fields));
  const groups = chart.groups.map((group) => ({
    ...group,
    label: [
      ...(labels[keys.indexOf(group.label)] ?? []),
      ...(group.writer ? [{ key: 'writer', value: String(group.writer) }] : []),
    ],
  }));
  return { kind, unit, measure, aggregate, by, ...chart, groups };
}

function groupingOf(kind: MetricKind, measure: Measure, asked?: string): string {
  // Reported quantiles can't be merged, and a heatmap has no lines to tell apart.
  if (measure === 'quantiles') return 'series';
  if (measure === 'heatmap') return 'none';
  return asked ?? (isHistogram(kind) ? 'none' : 'series');
}

const keyList = z.array(z.string()).max(20);

function fieldsOf(by: string): Field[] {
  if (by === 'none') return [];
  try {
    return keyList.parse(JSON.parse(by)).map((text) => {
      const scope = (['attr', 'resource'] as const).find((prefix) => text.startsWith(`${prefix}.`));
      return scope ? { scope, key: text.slice(scope.length + 1) } : { scope: 'any', key: text };
    });
  } catch (cause) {
    throw new HTTPException(400, { message: 'by: expected series, none, or a JSON array of up to 20 keys', cause });
  }
}

function allLabels({ point, source }: StoredPoint): Label[] {
  return [...labelsOf('attr', point.attributes), ...labelsOf('resource', source.resource.attributes)];
}

function groupLabels(sample: StoredPoint, fields: Field[]): Label[] {
  const labels = allLabels(sample);
  return fields.flatMap(({ scope, key }) => {
    const wanted = scope === 'any' ? [`attr.${key}`, `resource.${key}`] : [`${scope}.${key}`];
    return labels.find((label) => wanted.includes(label.key)) ?? [];
  });
}

/** The attributes in which the series differ. Beside unseen series, any attribute of a point may be such a one. */
function seriesLabels(samples: StoredPoint[], hasUnseen: boolean): Label[][] {
  if (samples.length === 1) return samples.map(({ point }) => labelsOf('attr', point.attributes));
  const all = samples.map((sample) => {
    const { name, version } = sample.source.scope;
    return [...allLabels(sample), { key: 'scope', value: `${name} ${version}`.trim() }];
  });
  const isShared = ({ key, value }: Label): boolean =>
    all.every((labels) => labels.some((label) => label.key === key && label.value === value));
  return all.map((labels) =>
    labels.filter((label) => (hasUnseen && label.key.startsWith('attr.')) || !isShared(label)),
  );
}
