/** The tags of the messages in Prometheus's remote.proto and types.proto. */
import { delimited, fixed64, varint } from '../../otlp/protobuf/tags';

export const WRITE_REQUEST = { timeSeries: delimited(1), metadata: delimited(3) };
export const TIME_SERIES = {
  labels: delimited(1),
  samples: delimited(2),
  exemplars: delimited(3),
  histograms: delimited(4),
};
export const LABEL = { name: delimited(1), value: delimited(2) };
export const SAMPLE = { value: fixed64(1), timestamp: varint(2) };
export const EXEMPLAR = { labels: delimited(1), value: fixed64(2), timestamp: varint(3) };
export const HISTOGRAM = {
  count: varint(1),
  sum: fixed64(3),
  schema: varint(4),
  zeroThreshold: fixed64(5),
  zeroCount: varint(6),
  negativeSpans: delimited(8),
  negativeDeltas: delimited(9),
  positiveSpans: delimited(11),
  positiveDeltas: delimited(12),
  timestamp: varint(15),
};
export const BUCKET_SPAN = { offset: varint(1), length: varint(2) };
export const METADATA = { type: varint(1), name: delimited(2), help: delimited(4), unit: delimited(5) };
