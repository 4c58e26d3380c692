/** The fields of Cloud Trace's, Logging's and Monitoring's messages that the mapping writes. */
import protobuf from 'protobufjs';
import protojson from 'protobufjs/ext/protojson.js';

const MESSAGES = `
syntax = "proto3";
package google.monitoring.v3;
message SpanContext { string span_name = 1; }
message DroppedLabels { map<string, string> label = 1; }

message Span {
  enum Kind { NONE = 0; INTERNAL = 1; SERVER = 2; CLIENT = 3; PRODUCER = 4; CONSUMER = 5; }
  message Text { string value = 1; int32 truncated_byte_count = 2; }
  message Value { oneof value { Text string_value = 1; int64 int_value = 2; bool bool_value = 3; } }
  message Attributes { map<string, Value> attribute_map = 1; int32 dropped_attributes_count = 2; }
  message Annotation { Text description = 1; Attributes attributes = 2; }
  message Event { google.protobuf.Timestamp time = 1; Annotation annotation = 2; }
  message Events { repeated Event time_event = 1; int32 dropped_annotations_count = 2; }
  message Link { string trace_id = 1; string span_id = 2; Attributes attributes = 4; }
  message Links { repeated Link link = 1; int32 dropped_links_count = 2; }
  message Status { int32 code = 1; string message = 2; }
  string name = 1; string span_id = 2; string parent_span_id = 3; Text display_name = 4;
  google.protobuf.Timestamp start_time = 5; google.protobuf.Timestamp end_time = 6; Attributes attributes = 7;
  Events time_events = 9; Links links = 10; Status status = 11;
  google.protobuf.BoolValue same_process_as_parent_span = 12; Kind span_kind = 14;
}

message Resource { string type = 1; map<string, string> labels = 2; }

message LogEntry {
  enum Severity {
    DEFAULT = 0; DEBUG = 100; INFO = 200; NOTICE = 300; WARNING = 400; ERROR = 500; CRITICAL = 600; ALERT = 700;
    EMERGENCY = 800;
  }
  message Split { string uid = 1; int32 index = 2; int32 total_splits = 3; }
  oneof payload { string text_payload = 3; google.protobuf.Struct json_payload = 6; }
  HttpRequest http_request = 7; Resource resource = 8; google.protobuf.Timestamp timestamp = 9; Severity severity = 10;
  map<string, string> labels = 11; string log_name = 12; string trace = 22; SourceLocation source_location = 23;
  string span_id = 27; bool trace_sampled = 30; Split split = 35;
}
message SourceLocation { string file = 1; int64 line = 2; string function = 3; }
message HttpRequest {
  string request_method = 1; string request_url = 2; int64 request_size = 3; int32 status = 4; int64 response_size = 5;
  string user_agent = 6; string remote_ip = 7; string referer = 8; bool cache_hit = 9;
  bool cache_validated_with_origin_server = 10; bool cache_lookup = 11; int64 cache_fill_bytes = 12;
  string server_ip = 13; google.protobuf.Duration latency = 14; string protocol = 15;
}

enum MetricKind { NO_KIND = 0; GAUGE = 1; CUMULATIVE = 3; }
enum ValueType { NO_TYPE = 0; BOOL = 1; INT64 = 2; DOUBLE = 3; DISTRIBUTION = 5; }
message MetricDescriptor {
  message Label { string key = 1; string description = 3; }
  string name = 1; repeated Label labels = 2; MetricKind metric_kind = 3; ValueType value_type = 4; string unit = 5;
  string description = 6; string display_name = 7; string type = 8;
}
message Distribution {
  message Exponential { int32 num_finite_buckets = 1; double growth_factor = 2; double scale = 3; }
  message Explicit { repeated double bounds = 1; }
  message Options { Exponential exponential_buckets = 2; Explicit explicit_buckets = 3; }
  message Exemplar {
    double value = 1; google.protobuf.Timestamp timestamp = 2; repeated google.protobuf.Any attachments = 3;
  }
  int64 count = 1; double mean = 2; double sum_of_squared_deviation = 3; Options bucket_options = 6;
  repeated int64 bucket_counts = 7; repeated Exemplar exemplars = 10;
}
message TimeSeries {
  message Metric { map<string, string> labels = 2; string type = 3; }
  message Interval { google.protobuf.Timestamp start_time = 1; google.protobuf.Timestamp end_time = 2; }
  message Value {
    oneof value {
      bool bool_value = 1; int64 int64_value = 2; double double_value = 3; Distribution distribution_value = 5;
    }
  }
  message Point { Interval interval = 1; Value value = 2; }
  Metric metric = 1; Resource resource = 2; MetricKind metric_kind = 3; ValueType value_type = 4;
  repeated Point points = 5; string unit = 8; string description = 9;
}`;

/** They share one package, since only the two that go in an Any have their name on the wire. */
export const GOOGLE_MESSAGES = new protobuf.Root();
for (const name of ['any', 'duration', 'struct', 'timestamp', 'wrappers']) {
  GOOGLE_MESSAGES.addJSON(protobuf.common.get(`google/protobuf/${name}.proto`)?.nested ?? {});
}
protobuf.parse(MESSAGES, GOOGLE_MESSAGES);
GOOGLE_MESSAGES.resolveAll();

export type MessageName = 'Span' | 'LogEntry' | 'TimeSeries' | 'MetricDescriptor' | 'HttpRequest' | 'SourceLocation';

/** `json` is as Google's REST APIs take it. Throws if a field has the wrong type. */
export function encodeMessage(name: MessageName, json: unknown): Uint8Array {
  const type = GOOGLE_MESSAGES.lookupType(`google.monitoring.v3.${name}`);
  return type.encode(protojson.fromJson(type, json, { ignoreUnknownFields: true })).finish();
}
