/** Metrics to Cloud Monitoring's time series and descriptors, as the Collector's `googlecloud` exporter writes them. */
import { forEachItem, pointsOf } from '../../otlp/batch';
import { FLAG_NO_RECORDED_VALUE, TEMPORALITY_CUMULATIVE, TEMPORALITY_DELTA } from '../../otlp/model';
import type { Attribute, Metric, Point, Resource, ResourceGroup, Scope } from '../../otlp/model';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { noteLost } from '../vendor-records/mapping';
import { decimalText, rfc3339Time } from '../vendor-records/text';
import { double, toDistribution } from './distributions';
import { GoogleMapping, groupOf, projectOf } from './requests';
import { labelKey, metricLabels, scopeLabels, splitResource } from './resources';
import type { MonitoredResource, ResourceLabelOptions } from './resources';
import type { StartTimes } from './start-times';

const BOOLEAN_UNIT = '{gcp.BOOL}';
const QUANTILE_LABEL = { key: 'quantile', description: 'the value at a given quantile of a distribution' };

export interface MetricOptions extends ResourceLabelOptions {
  prefix: string;
  known_domains: string[];
  skip_create_descriptor: boolean;
  create_service_timeseries: boolean;
  instrumentation_library_labels: boolean;
  cumulative_normalization: boolean;
  sum_of_squared_deviation: boolean;
}

/** What an exporter remembers from one batch to the next. */
export interface MetricHistory {
  startTimes: StartTimes;
  /** The groups of the descriptors that Google has answered for. */
  described: { has(group: string): boolean };
}

/** One of the series that a point gives. A summary gives several. */
interface Sample {
  name: string;
  metricKind: 'GAUGE' | 'CUMULATIVE';
  valueType: 'BOOL' | 'INT64' | 'DOUBLE' | 'DISTRIBUTION';
  value: object;
  quantile?: string;
}

interface Origin {
  project: string;
  monitored: MonitoredResource;
  inherited: Attribute[];
}

function samplesOf(
  metric: Metric,
  point: Point,
  project: string,
  options: MetricOptions,
  notes?: MappingNotes,
): Sample[] {
  const { name, data, unit } = metric;
  const ofDouble = (value: number) => ({ valueType: 'DOUBLE', value: { doubleValue: double(value) } }) as const;
  if ('quantiles' in point) {
    return [
      { name: `${name}_sum`, metricKind: 'CUMULATIVE', ...ofDouble(point.sum) },
      { name: `${name}_count`, metricKind: 'CUMULATIVE', ...ofDouble(Number(point.count)) },
      ...point.quantiles.map((each): Sample => ({
        name,
        metricKind: 'GAUGE',
        quantile: decimalText(each.quantile),
        ...ofDouble(each.value),
      })),
    ];
  }
  if ('count' in point) {
    const distributionValue = toDistribution(point, project, options.sum_of_squared_deviation, notes);
    return [{ name, metricKind: 'CUMULATIVE', valueType: 'DISTRIBUTION', value: { distributionValue } }];
  }
  noteLost(notes, '', point, ['exemplars'], 'only a distribution has exemplars');
  const metricKind = data.type === 'sum' && data.isMonotonic ? 'CUMULATIVE' : 'GAUGE';
  if (typeof point.value !== 'bigint') return [{ name, metricKind, ...ofDouble(point.value ?? 0) }];
  return unit === BOOLEAN_UNIT && metricKind === 'GAUGE'
    ? [{ name, metricKind, valueType: 'BOOL', value: { boolValue: point.value !== 0n } }]
    : [{ name, metricKind, valueType: 'INT64', value: { int64Value: String(point.value) } }];
}

function objectionTo(point: Point): string | undefined {
  if (point.flags & FLAG_NO_RECORDED_VALUE) return 'the point has no recorded value';
  const isPartial = 'explicitBounds' in point && (point.sum === null || point.explicitBounds.length === 0);
  return isPartial ? 'Cloud Monitoring needs the sum and the bounds of a histogram' : undefined;
}

function isRunningTotal({ data }: Metric): boolean {
  if (data.type === 'summary') return true;
  return (
    'temporality' in data && data.temporality === TEMPORALITY_CUMULATIVE && (data.type !== 'sum' || data.isMonotonic)
  );
}

const sorted = (labels: object): string => JSON.stringify(Object.entries(labels).sort());

class SeriesMapping extends GoogleMapping {
  private readonly pointsInSeries = new Map<string, number>();
  private readonly describing = new Set<string>();

  constructor(
    private readonly options: MetricOptions,
    private readonly history: MetricHistory,
    notes?: MappingNotes,
  ) {
    super(notes);
  }

  addMetric(metric: Metric, resource: Resource, scope: Scope, project: string): void {
    const { options, notes } = this;
    const { monitored, labelled } = splitResource(resource, options, false, notes);
    const inherited = [...(options.instrumentation_library_labels ? scopeLabels(scope) : []), ...labelled];
    const origin = { project, monitored, inherited };
    noteLost(notes, 'scope', scope, ['attributes'], 'Cloud Monitoring has no place for it');
    notes?.renamed('name', this.typeOf(metric.name));
    if ('temporality' in metric.data && metric.data.temporality === TEMPORALITY_DELTA) {
      notes?.changed('temporality', 'a delta is sent as a total that starts again with each point');
    }
    if (!options.skip_create_descriptor && !options.create_service_timeseries) this.describe(metric, origin);
    for (const point of pointsOf(metric)) this.addPoint(metric, point, origin);
  }

  private addPoint(metric: Metric, original: Point, { project, monitored, inherited }: Origin): void {
    const { options, notes } = this;
    const objection = objectionTo(original);
    if (objection) return this.drop(original, objection);
    for (const { key } of notes ? original.attributes : []) {
      if (labelKey(key) !== key) notes?.renamed(attributePath(key), `metric.labels.${labelKey(key)}`);
    }
    const labels = metricLabels([...original.attributes, ...inherited]);
    const key = JSON.stringify([project, metric.name, monitored]) + sorted(labels);
    const needsStart = options.cumulative_normalization && isRunningTotal(metric);
    const point = needsStart ? this.history.startTimes.adjust(key, original) : original;
    if (point === 'late') return this.drop(original, 'the point is older than the start of its series');
    if (point === 'first') return notes?.lost('the whole item', 'with no start time, the first point marks the start');
    if (point !== original) notes?.changed('startTime', 'the total is counted from the first point or the last reset');

    // A request may hold only one point of a series.
    const turn = this.pointsInSeries.get(key) ?? 0;
    this.pointsInSeries.set(key, turn + 1);
    const method = options.create_service_timeseries ? 'CreateServiceTimeSeries' : 'CreateTimeSeries';
    for (const { name, metricKind, valueType, value, quantile } of samplesOf(metric, point, project, options, notes)) {
      const interval = {
        ...(metricKind === 'CUMULATIVE' && { startTime: rfc3339Time(point.startTime) }),
        endTime: rfc3339Time(point.time),
      };
      const series = {
        metric: { type: this.typeOf(name), labels: quantile === undefined ? labels : { ...labels, quantile } },
        resource: monitored,
        metricKind,
        valueType,
        points: [{ interval, value }],
        unit: metric.unit,
        description: metric.description,
      };
      this.add(method, project, series, original, turn);
    }
  }

  private describe(metric: Metric, { project, inherited }: Origin): void {
    const points = pointsOf(metric);
    const [first] = points;
    if (!first || ('value' in first && first.value === null)) return;
    const isSummary = 'quantiles' in first;
    const example = isSummary ? { ...first, quantiles: [{ quantile: 0, value: 0 }] } : first;
    for (const { name, metricKind, valueType, quantile } of samplesOf(metric, example, project, this.options)) {
      const type = this.typeOf(name);
      const group = groupOf('CreateMetricDescriptor', project, type);
      if (this.history.described.has(group) || this.describing.has(group)) continue;
      this.describing.add(group);
      const keys = [...inherited, ...points.flatMap(({ attributes }) => attributes)].map(({ key }) => labelKey(key));
      const descriptor = {
        ...(!isSummary && { name }),
        type,
        displayName: isSummary ? name : type.slice(type.indexOf('/') + 1),
        metricKind,
        valueType,
        unit: metric.unit,
        description: metric.description,
        labels: [...[...new Set(keys)].map((key) => ({ key })), ...(quantile === undefined ? [] : [QUANTILE_LABEL])],
      };
      this.add('CreateMetricDescriptor', project, descriptor, undefined, type);
    }
  }

  private typeOf(name: string): string {
    const { prefix, known_domains } = this.options;
    const parts = [known_domains.some((domain) => name.includes(domain)) ? '' : prefix, name];
    return parts.join('/').split('/').filter(Boolean).join('/');
  }
}

export function toTimeSeries(
  groups: ResourceGroup<Metric>[],
  defaultProject: string,
  options: MetricOptions,
  history: MetricHistory,
  notes?: MappingNotes,
): GoogleMapping {
  const mapping = new SeriesMapping(options, history, notes);
  forEachItem(groups, (metric, resource, scope) =>
    mapping.addMetric(metric, resource, scope, projectOf(resource, defaultProject)),
  );
  // A series that arrives before its descriptor gets one that Google makes up.
  mapping.records.sort((a, b) => a.sources.length - b.sources.length);
  return mapping;
}
