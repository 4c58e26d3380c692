/** A chart as the API sends it: with the attributes that name its groups. */
import type { Database } from '../../store/database/database';
import type { Field } from '../../store/search/syntax/terms';
import type { ChartResponse, Label } from './contract';
import { readPoints, type StoredPoint } from './queries/catalogue';
import { forcedGrouping, type DrawnChart } from './queries/chart-choices';
import type { StoredMetric } from './queries/series';
import { labelsOf } from './responses';

/** `askedBy` is sent back as it was written. */
export async function chartResponse(
  database: Database,
  { kind, unit }: StoredMetric,
  chart: DrawnChart,
  askedBy?: string,
): Promise<ChartResponse> {
  const fields = chart.by;
  const by = fields === 'series' ? fields : (forcedGrouping(chart.measure) ?? askedBy ?? 'none');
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
  return { kind, unit, ...chart, by, groups };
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
