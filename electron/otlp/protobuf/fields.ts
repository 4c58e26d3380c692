/** The tags of OTLP's messages, as in opentelemetry-proto. Readers and writers share them. */
import { delimited, fixed32, fixed64, varint } from './tags';

export const REQUEST = { resources: delimited(1) };
export const RESPONSE = { partialSuccess: delimited(1) };
export const PARTIAL_SUCCESS = { rejected: varint(1), errorMessage: delimited(2) };

/** OTLP 0.15 moved `instrumentation_library_*` to `libraries`. Its messages are laid out as those of `scopes`. */
export const RESOURCE_GROUP = {
  resource: delimited(1),
  scopes: delimited(2),
  schemaUrl: delimited(3),
  libraries: delimited(1000),
};
export const SCOPE_GROUP = { scope: delimited(1), items: delimited(2), schemaUrl: delimited(3) };
export const RESOURCE = { attributes: delimited(1), droppedAttributesCount: varint(2), entityRefs: delimited(3) };
export const ENTITY_REF = {
  schemaUrl: delimited(1),
  type: delimited(2),
  idKeys: delimited(3),
  descriptionKeys: delimited(4),
};
export const SCOPE = {
  name: delimited(1),
  version: delimited(2),
  attributes: delimited(3),
  droppedAttributesCount: varint(4),
};

export const ATTRIBUTE = { key: delimited(1), value: delimited(2) };
export const VALUE = {
  string: delimited(1),
  bool: varint(2),
  int: varint(3),
  double: fixed64(4),
  array: delimited(5),
  map: delimited(6),
  bytes: delimited(7),
};
/** ArrayValue and KeyValueList. */
export const LIST = { values: delimited(1) };

export const SPAN = {
  traceId: delimited(1),
  spanId: delimited(2),
  traceState: delimited(3),
  parentSpanId: delimited(4),
  name: delimited(5),
  kind: varint(6),
  startTime: fixed64(7),
  endTime: fixed64(8),
  attributes: delimited(9),
  droppedAttributesCount: varint(10),
  events: delimited(11),
  droppedEventsCount: varint(12),
  links: delimited(13),
  droppedLinksCount: varint(14),
  status: delimited(15),
  flags: fixed32(16),
};
export const STATUS = { message: delimited(2), code: varint(3) };
export const EVENT = {
  time: fixed64(1),
  name: delimited(2),
  attributes: delimited(3),
  droppedAttributesCount: varint(4),
};
export const LINK = {
  traceId: delimited(1),
  spanId: delimited(2),
  traceState: delimited(3),
  attributes: delimited(4),
  droppedAttributesCount: varint(5),
  flags: fixed32(6),
};

export const LOG = {
  time: fixed64(1),
  severityNumber: varint(2),
  severityText: delimited(3),
  body: delimited(5),
  attributes: delimited(6),
  droppedAttributesCount: varint(7),
  flags: fixed32(8),
  traceId: delimited(9),
  spanId: delimited(10),
  observedTime: fixed64(11),
  eventName: delimited(12),
};

export const METRIC = {
  name: delimited(1),
  description: delimited(2),
  unit: delimited(3),
  gauge: delimited(5),
  sum: delimited(7),
  histogram: delimited(9),
  exponentialHistogram: delimited(10),
  summary: delimited(11),
  metadata: delimited(12),
};
/** The five data messages number their fields alike. */
export const METRIC_DATA = { points: delimited(1), temporality: varint(2), isMonotonic: varint(3) };

/** What the four kinds of point number alike. */
export const POINT = { startTime: fixed64(2), time: fixed64(3) };
export const NUMBER_POINT = {
  asDouble: fixed64(4),
  exemplars: delimited(5),
  asInt: fixed64(6),
  attributes: delimited(7),
  flags: varint(8),
};
/** A list of numbers is written packed, and may also be read one element at a time. */
export const HISTOGRAM_POINT = {
  count: fixed64(4),
  sum: fixed64(5),
  bucketCounts: delimited(6),
  oneBucketCount: fixed64(6),
  explicitBounds: delimited(7),
  oneExplicitBound: fixed64(7),
  exemplars: delimited(8),
  attributes: delimited(9),
  flags: varint(10),
  min: fixed64(11),
  max: fixed64(12),
};
export const EXPONENTIAL_POINT = {
  attributes: delimited(1),
  count: fixed64(4),
  sum: fixed64(5),
  scale: varint(6),
  zeroCount: fixed64(7),
  positive: delimited(8),
  negative: delimited(9),
  flags: varint(10),
  exemplars: delimited(11),
  min: fixed64(12),
  max: fixed64(13),
  zeroThreshold: fixed64(14),
};
export const BUCKETS = { offset: varint(1), bucketCounts: delimited(2), oneBucketCount: varint(2) };
export const SUMMARY_POINT = {
  count: fixed64(4),
  sum: fixed64(5),
  quantiles: delimited(6),
  attributes: delimited(7),
  flags: varint(8),
};
export const QUANTILE = { quantile: fixed64(1), value: fixed64(2) };
export const EXEMPLAR = {
  time: fixed64(2),
  asDouble: fixed64(3),
  spanId: delimited(4),
  traceId: delimited(5),
  asInt: fixed64(6),
  filteredAttributes: delimited(7),
};
