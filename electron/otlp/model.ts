/**
 * The one data model that codecs, processors and the store share.
 * Ids are lower-case hex ('' when absent); times are nanoseconds since the epoch.
 */

export const SIGNALS = ['traces', 'metrics', 'logs'] as const;
export type Signal = (typeof SIGNALS)[number];

/** `bigint` is an int64, `number` a double and `null` the empty value, so the wire type is never in doubt. */
export type Value = string | boolean | bigint | number | Uint8Array | Value[] | ValueMap | null;

export interface ValueMap {
  entries: Attribute[];
}

/** Attributes are lists, not maps: order and repeated keys survive to the export. */
export interface Attribute {
  key: string;
  value: Value;
}

export interface Attributed {
  attributes: Attribute[];
  droppedAttributesCount: number;
}

export interface EntityRef {
  schemaUrl: string;
  type: string;
  idKeys: string[];
  descriptionKeys: string[];
}

export interface Resource extends Attributed {
  entityRefs: EntityRef[];
}

export interface Scope extends Attributed {
  name: string;
  version: string;
}

export const SPAN_KINDS = ['unspecified', 'internal', 'server', 'client', 'producer', 'consumer'] as const;
export const STATUS_CODES = ['unset', 'ok', 'error'] as const;
export const STATUS_ERROR = 2;

export interface SpanEvent extends Attributed {
  time: bigint;
  name: string;
}

export interface SpanLink extends Attributed {
  traceId: string;
  spanId: string;
  traceState: string;
  flags: number;
}

export interface Span extends Attributed {
  traceId: string;
  spanId: string;
  parentSpanId: string;
  traceState: string;
  flags: number;
  name: string;
  /** An index into SPAN_KINDS, or a number from a newer protocol. */
  kind: number;
  startTime: bigint;
  endTime: bigint;
  events: SpanEvent[];
  droppedEventsCount: number;
  links: SpanLink[];
  droppedLinksCount: number;
  /** An index into STATUS_CODES, or a number from a newer protocol. */
  statusCode: number;
  statusMessage: string;
}

export interface LogRecord extends Attributed {
  time: bigint;
  observedTime: bigint;
  severityNumber: number;
  severityText: string;
  body: Value;
  flags: number;
  traceId: string;
  spanId: string;
  eventName: string;
}

export const TEMPORALITIES = ['unspecified', 'delta', 'cumulative'] as const;
export const TEMPORALITY_DELTA = 1;
export const TEMPORALITY_CUMULATIVE = 2;
export const FLAG_NO_RECORDED_VALUE = 1;

export type NumberValue = bigint | number | null;

export interface Exemplar {
  time: bigint;
  value: NumberValue;
  traceId: string;
  spanId: string;
  filteredAttributes: Attribute[];
}

export interface PointBase {
  attributes: Attribute[];
  startTime: bigint;
  time: bigint;
  flags: number;
}

export interface NumberPoint extends PointBase {
  value: NumberValue;
  exemplars: Exemplar[];
}

export interface DistributionPoint extends PointBase {
  count: bigint;
  sum: number | null;
  min: number | null;
  max: number | null;
  exemplars: Exemplar[];
}

export interface HistogramPoint extends DistributionPoint {
  bucketCounts: bigint[];
  explicitBounds: number[];
}

export interface ExponentialBuckets {
  offset: number;
  bucketCounts: bigint[];
}

export interface ExponentialHistogramPoint extends DistributionPoint {
  scale: number;
  zeroCount: bigint;
  zeroThreshold: number;
  positive: ExponentialBuckets;
  negative: ExponentialBuckets;
}

export interface SummaryPoint extends PointBase {
  count: bigint;
  sum: number;
  quantiles: { quantile: number; value: number }[];
}

export type MetricData =
  | { type: 'gauge'; points: NumberPoint[] }
  | { type: 'sum'; temporality: number; isMonotonic: boolean; points: NumberPoint[] }
  | { type: 'histogram'; temporality: number; points: HistogramPoint[] }
  | { type: 'exponentialHistogram'; temporality: number; points: ExponentialHistogramPoint[] }
  | { type: 'summary'; points: SummaryPoint[] }
  | { type: 'empty'; points: never[] };

export type MetricType = MetricData['type'];
export type Point = NumberPoint | HistogramPoint | ExponentialHistogramPoint | SummaryPoint;

export interface Metric {
  name: string;
  description: string;
  unit: string;
  metadata: Attribute[];
  data: MetricData;
}

export interface ScopeGroup<Item> {
  scope: Scope;
  schemaUrl: string;
  items: Item[];
}

export interface ResourceGroup<Item> {
  resource: Resource;
  schemaUrl: string;
  scopes: ScopeGroup<Item>[];
}

export interface SignalItems {
  traces: Span;
  metrics: Metric;
  logs: LogRecord;
}

/** Who sent a request. Processors may read it; it is never stored or exported. */
export interface Client {
  address: string;
  /** Request headers by lower-case name, when the receiver has `include_metadata`. */
  metadata: ReadonlyMap<string, string[]>;
  /** What the receiver's authenticator knows of it, such as `username`. */
  auth?: ReadonlyMap<string, string>;
}

export interface BatchOf<S extends Signal> {
  signal: S;
  resources: ResourceGroup<SignalItems[S]>[];
  client?: Client;
  /** Shared by the attempts at one batch, so that an exporter which took it is not given it again. */
  deliveredTo?: Set<string>;
}

/** The content of one export request. */
export type Batch = { [S in Signal]: BatchOf<S> }[Signal];
