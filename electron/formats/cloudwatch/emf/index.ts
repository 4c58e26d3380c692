/** Metrics in CloudWatch's embedded metric format (EMF), as the Collector's `awsemf` exporter writes them. */
import { forEachItem, pointsOf } from '../../../otlp/batch';
import type { Metric, Point, Resource, ResourceGroup, Scope } from '../../../otlp/model';
import { attributePath, type MappingNotes } from '../../mapping-notes';
import { noteLostAttributes } from '../../vendor-records/attributes';
import { Mapping, noteLost } from '../../vendor-records/mapping';
import { addEvents, type LogEvent } from '../log-events';
import { fillIn, labelsOf, METRIC_PLACEHOLDERS, type Labels } from '../placeholders';
import { dimensionsOf, MAX_DIMENSIONS, SCOPE_LABEL, type DimensionOptions } from './dimensions';
import { emfText, kubernetesLabel, type DocumentOptions, type EmfDocument, type EmfMetric } from './document';
import { hasValue, Totals, valuesOf } from './values';

const MAX_METRICS = 100;
const RESOLUTION_LABEL = 'aws.emf.storage_resolution';
const NO_FIELD = 'The format has no field for it.';
const UNIT_NAMES = new Map(
  Object.entries({ 1: '', ns: '', us: 'Microseconds', ms: 'Milliseconds', s: 'Seconds', By: 'Bytes', bit: 'Bits' }),
);
const SIZES = ['Bytes', 'Bits'].flatMap((unit) => [
  unit,
  ...['Kilo', 'Mega', 'Giga', 'Tera'].map((prefix) => prefix + unit.toLowerCase()),
]);

export const CLOUDWATCH_UNITS = [
  ...['Seconds', 'Microseconds', 'Milliseconds', 'Percent', 'None'],
  ...[...SIZES, 'Count'].flatMap((unit) => [unit, `${unit}/Second`]),
];

export interface EmfOptions extends DimensionOptions, DocumentOptions {
  namespace: string;
  log_group_name: string;
  log_stream_name: string;
  metric_descriptors: { metric_name: string; unit: string; overwrite: boolean }[];
  retain_initial_value_of_delta_metric: boolean;
  eks_fargate_container_insights_enabled: boolean;
  disable_metric_extraction: boolean;
  detailed_metrics: boolean;
  /** CloudWatch's limits do not hold for what is printed. */
  output_destination: 'cloudwatch' | 'stdout';
  /** Whether a resource's attribute becomes a label. */
  promotes(key: string): boolean;
}

interface Source {
  metric: Metric;
  resource: Resource;
  resourceLabels: Labels;
  scope: Scope;
}

const keyOf = (labels: Labels): string => JSON.stringify([...labels].sort(([a], [b]) => (a < b ? -1 : 1)));

/** Holds the totals of cumulative series, so batches must come in order. */
export class EmfWriter {
  private readonly totals = new Totals();

  constructor(private readonly options: EmfOptions) {}

  write(groups: ResourceGroup<Metric>[], nowMs: number, notes?: MappingNotes): Mapping<LogEvent> {
    const mapping = new Mapping<LogEvent>(notes);
    const documents = new Map<string, EmfDocument[]>();
    forEachItem(groups, (metric, resource, scope) => {
      const source = { metric, resource, scope, resourceLabels: labelsOf(resource.attributes) };
      for (const point of pointsOf(metric)) {
        if (hasValue(point)) this.addPoint(documents, source, point, nowMs, notes);
        else mapping.drop(point, 'CloudWatch takes no point whose value is missing or not finite');
      }
    });
    const events = [...documents.values()].flat().map((document) => {
      const { logGroupName, logStreamName, timestamp, sources } = document;
      return { logGroupName, logStreamName, timestamp, sources, message: emfText(document, this.options) };
    });
    if (this.options.output_destination === 'cloudwatch') return addEvents(mapping, events, nowMs);
    for (const event of events) mapping.records.push({ ...event, group: '', bytes: 0, isCut: false });
    return mapping;
  }

  private addPoint(
    documents: Map<string, EmfDocument[]>,
    source: Source,
    point: Point,
    nowMs: number,
    notes?: MappingNotes,
  ): void {
    const { options } = this;
    const { metric, resourceLabels } = source;
    const labels = this.labelsFor(source, point);
    const isFromPrometheus = resourceLabels.get('receiver') === 'prometheus';
    const values = valuesOf(metric, point, {
      // The resource is part of a series' identity, or two instances of a service would be taken for one.
      growthOf: (totals) =>
        this.totals.growth(`${metric.name}${keyOf(resourceLabels)}${keyOf(labels)}`, totals) ??
        (options.retain_initial_value_of_delta_metric ? totals : undefined),
      isFromPrometheus,
      isDetailed: options.detailed_metrics,
      notes,
    });
    if (values.length === 0) {
      return notes?.lost(
        'value',
        'The sample has no earlier point of this total, and a first one only sets the baseline. See retain_initial_value_of_delta_metric.',
      );
    }
    const service = ['service.namespace', 'service.name'].flatMap((key) => resourceLabels.get(key) ?? []).join('/');
    const namespace = options.namespace || service || 'default';
    const named = (template: string): string => fillIn(template, METRIC_PLACEHOLDERS, resourceLabels, labels);
    const { type } = metric.data;
    const heading = {
      namespace,
      logGroupName: named(options.log_group_name) || `/metrics/${namespace}`,
      logStreamName: named(options.log_stream_name),
      timestamp: Number(point.time / 1_000_000n) || nowMs,
      storageResolution: labels.get(RESOLUTION_LABEL) === '1' ? 1 : 60,
      prometheusType: isFromPrometheus ? (type === 'sum' ? 'counter' : type.replace('exponentialH', 'h')) : undefined,
    };
    labels.delete(RESOLUTION_LABEL);
    const unit = this.unitOf(metric, notes);
    for (const [index, { suffix = '', quantile, value }] of values.entries()) {
      const own = quantile === undefined ? labels : new Map(labels).set('quantile', String(quantile));
      const name = metric.name + suffix;
      const entry = {
        value,
        unit,
        dimensions: options.disable_metric_extraction ? [] : dimensionsOf(name, own, options),
      };
      const key = JSON.stringify([heading, type, keyOf(own)]);
      const alike = documents.get(key) ?? [];
      let document = alike.at(-1);
      if (!document || document.metrics.has(name) || document.metrics.size === MAX_METRICS) {
        document = { ...heading, labels: own, metrics: new Map(), sources: [] };
        alike.push(document);
        documents.set(key, alike);
      }
      document.metrics.set(name, entry);
      document.sources.push(point);
      if (notes && index === 0) this.describe(source, point, entry, own, notes);
    }
  }

  private labelsFor({ resourceLabels, scope }: Source, point: Point): Labels {
    const labels = labelsOf(point.attributes);
    for (const [key, text] of resourceLabels) if (this.options.promotes(key)) labels.set(key, text);
    if (scope.name) labels.set(SCOPE_LABEL, scope.name);
    if (
      this.options.eks_fargate_container_insights_enabled &&
      ['Pod', 'Container'].includes(labels.get('Type') ?? '')
    ) {
      labels.set('kubernetes', kubernetesLabel(labels));
    }
    return labels;
  }

  private unitOf({ name, unit }: Metric, notes?: MappingNotes): string {
    const descriptor = this.options.metric_descriptors.findLast(({ metric_name }) => metric_name === name);
    const sent = descriptor && (descriptor.overwrite || !unit) ? descriptor.unit : (UNIT_NAMES.get(unit) ?? unit);
    if (sent === '') noteLost(notes, 'metric', { unit }, ['unit'], `CloudWatch has no unit "${unit}".`);
    else if (!CLOUDWATCH_UNITS.includes(sent))
      notes?.changed('metric.unit', `"${unit}" is sent, but is not one of CloudWatch’s units. See metric_descriptors.`);
    else if (sent !== unit) notes?.changed('metric.unit', `Becomes ${sent}.`);
    return sent;
  }

  private describe(
    { metric, resource, scope }: Source,
    point: Point,
    { dimensions }: EmfMetric,
    labels: Labels,
    notes: MappingNotes,
  ): void {
    const { options } = this;
    noteLost(notes, 'metric', metric, ['description'], NO_FIELD);
    noteLost(notes, '', point, ['startTime'], NO_FIELD);
    if ('exemplars' in point) noteLost(notes, '', point, ['exemplars'], NO_FIELD);
    noteLost(notes, 'scope', scope, ['version'], NO_FIELD);
    noteLostAttributes(notes, 'scope', scope.attributes, NO_FIELD);
    if (scope.name) notes.renamed('scope.name', SCOPE_LABEL);
    for (const { key } of resource.attributes) {
      const from = attributePath(key, 'resource');
      if (options.promotes(key)) notes.renamed(from, key);
      else if (!options.namespace && /^service\.name(?:space)?$/.test(key)) notes.renamed(from, 'Namespace');
      else notes.lost(from, 'It is sent only with resource_to_telemetry_conversion.');
    }
    for (const { key, value } of point.attributes) {
      const from = attributePath(key);
      if (key === RESOLUTION_LABEL) notes.renamed(from, 'StorageResolution');
      else if (key === metric.name) notes.lost(from, 'The metric’s value has the same key.');
      else if (!dimensions.some((set) => set.includes(key)))
        notes.changed(from, 'It is in the log, but is no dimension.');
      else if (typeof value !== 'string') notes.changed(from, 'It becomes text.');
    }
    if (options.metric_declarations.length === 0 && labels.size > MAX_DIMENSIONS) {
      notes.lost('the set of all labels', `A metric has at most ${MAX_DIMENSIONS} dimensions.`);
    }
    if (dimensions.length === 0)
      notes.changed('metric.name', 'It is only in the log: CloudWatch makes no metric of it.');
    else if (dimensions.length > 1)
      notes.changed('metric.name', `It becomes ${dimensions.length} metrics, one for each set of dimensions.`);
  }
}
