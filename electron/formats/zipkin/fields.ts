/** The tags of zipkin.proto's messages. */
import { delimited, fixed64, varint } from '../../otlp/protobuf/tags';

export const SPAN_LIST = { spans: delimited(1) };
export const SPAN = {
  traceId: delimited(1),
  parentId: delimited(2),
  id: delimited(3),
  kind: varint(4),
  name: delimited(5),
  timestamp: fixed64(6),
  duration: varint(7),
  localEndpoint: delimited(8),
  remoteEndpoint: delimited(9),
  annotations: delimited(10),
  tags: delimited(11),
  shared: varint(13),
};
export const ENDPOINT = { serviceName: delimited(1), ipv4: delimited(2), ipv6: delimited(3), port: varint(4) };
export const ANNOTATION = { timestamp: fixed64(1), value: delimited(2) };
export const TAG_ENTRY = { key: delimited(1), value: delimited(2) };
