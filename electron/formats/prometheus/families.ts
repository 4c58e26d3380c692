/** OpenTelemetry metrics as Prometheus families, for an exposition or a remote write. */
import { distinctAttributes, getAttribute } from '../../otlp/attributes';
import { pointsOf } from '../../otlp/batch';
import { newNumberPoint } from '../../otlp/create';
import { TEMPORALITY_DELTA } from '../../otlp/model';
import type { Attribute, Metric, MetricData, Point, ResourceGroup, ScopeGroup } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { classicName, labelName, metricName, prometheusUnit, type Naming } from './names';
import { quoted, Rejections, type Labels } from './samples';

export interface Series {
  labels: Labels;
  /** Shared with the metric that it came from. */
  point: Point;
  isDelta: boolean;
}

export interface Family {
  name: string;
  type: 'counter' | 'gauge' | 'histogram' | 'summary';
  help: string;
  unit: string;
  series: Series[];
  /** Made from a resource, so its series are nobody's points. */
  isTargetInfo?: boolean;
}

export interface Translation extends Naming {
  /** Added to each series that has no label of that name. */
  constantLabels?: Record<string, string>;
  /** Picks the resource attributes that become labels of every series. */
  promotes?: (key: string) => boolean;
  withoutScopeInfo?: boolean;
  withoutTargetInfo?: boolean;
  /** Leaves out `job` and `instance`, for a process that exposes its own metrics. */
  withoutJob?: boolean;
}

export const IDENTIFYING_KEYS = ['service.name', 'service.namespace', 'service.instance.id'];

/** A family for each metric, so a name can come more than once: `FamilySet` merges them. */
export function toFamilies(
  resources: ResourceGroup<Metric>[],
  translation: Translation = {},
  rejections = new Rejections(),
): Family[] {
  const constant = Object.entries(translation.constantLabels ?? {}).map(([key, value]) => ({ key, value }));
  const fallback = toLabels(constant, translation);
  return resources.flatMap(({ resource: { attributes }, scopes }) => {
    const job = translation.withoutJob ? new Map<string, string>() : jobLabels(attributes);
    const promoted = attributes.filter(({ key }) => translation.promotes?.(key));
    const under = [...fallback, ...toLabels(promoted, translation)];
    const families = scopes.flatMap((scoped) => {
      const over = [...scopeLabels(scoped, translation), ...job];
      const labelsOf = (point: Point): Labels =>
        new Map([...under, ...toLabels(point.attributes, translation), ...over]);
      return scoped.items.flatMap((metric) => toFamily(metric, labelsOf, translation, rejections) ?? []);
    });
    const described = attributes.filter(({ key }) => translation.withoutJob || !IDENTIFYING_KEYS.includes(key));
    const canBeJoined = translation.withoutJob || job.size > 0;
    if (translation.withoutTargetInfo || !canBeJoined || described.length === 0 || families.length === 0) {
      return families;
    }
    const labels = new Map([...fallback, ...toLabels(described, translation), ...job]);
    return [...families, targetInfo(labels, families, translation)];
  });
}

function toFamily(
  metric: Metric,
  labelsOf: (point: Point) => Labels,
  naming: Naming,
  rejections: Rejections,
): Family | undefined {
  const { data } = metric;
  if (data.points.length === 0) return undefined;
  const name = metricName(metric, naming);
  if (name === '') {
    rejections.add(`the metric name ${quoted(metric.name)} has no form in Prometheus`, data.points.length);
    return undefined;
  }
  const type = typeOf(data);
  const isDelta = 'temporality' in data && data.temporality === TEMPORALITY_DELTA;
  const series = pointsOf(metric).map((point) => {
    const labels = labelsOf(point);
    if (type === 'histogram') labels.delete('le');
    if (type === 'summary') labels.delete('quantile');
    return { labels, point, isDelta };
  });
  return { name, type, help: metric.description, unit: prometheusUnit(metric.unit), series };
}

function typeOf(data: MetricData): Family['type'] {
  if (data.type === 'sum') return data.isMonotonic ? 'counter' : 'gauge';
  if (data.type === 'summary') return 'summary';
  return data.type === 'histogram' || data.type === 'exponentialHistogram' ? 'histogram' : 'gauge';
}

/** Keys that come to the same name have their values joined, in the order of the keys. */
export function toLabels(attributes: Attribute[], naming: Naming): Labels {
  const labels: Labels = new Map();
  for (const { key, value } of distinctAttributes(attributes).sort((a, b) => (a.key < b.key ? -1 : 1))) {
    const name = labelName(key, naming);
    const text = valueText(value);
    if (name !== '' && text !== '') labels.set(name, labels.has(name) ? `${labels.get(name)};${text}` : text);
  }
  return labels;
}

export function jobLabels(attributes: Attribute[]): Labels {
  const [name, namespace, instance] = IDENTIFYING_KEYS.map((key) => valueText(getAttribute(attributes, key) ?? null));
  const labels: Labels = new Map();
  if (name) labels.set('job', namespace ? `${namespace}/${name}` : name);
  if (instance) labels.set('instance', instance);
  return labels;
}

function scopeLabels({ scope, schemaUrl }: ScopeGroup<Metric>, translation: Translation): Labels {
  if (translation.withoutScopeInfo) return new Map();
  const own = Object.entries({ name: scope.name, version: scope.version, schema_url: schemaUrl });
  const all = [...scope.attributes, ...own.map(([key, value]) => ({ key, value }))];
  return toLabels(
    all.map(({ key, value }) => ({ key: `otel_scope_${key}`, value })),
    translation,
  );
}

function targetInfo(labels: Labels, families: Family[], { namespace, keepsUtf8 }: Naming): Family {
  let time = 0n;
  for (const { series } of families) for (const { point } of series) if (point.time > time) time = point.time;
  const prefix = namespace ? `${namespace}_` : '';
  return {
    name: `${keepsUtf8 ? prefix : classicName(prefix)}target_info`,
    type: 'gauge',
    help: 'Target metadata',
    unit: '',
    series: [{ labels, point: { ...newNumberPoint(), time, value: 1 }, isDelta: false }],
    isTargetInfo: true,
  };
}
