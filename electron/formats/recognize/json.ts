/** Tells kinds of JSON apart by their shapes: those that can be imported, and those that can only be named. */
import { isJsonObject } from '../../otlp/json/json-fields';

type JsonObject = Record<string, unknown>;

export interface KnownFormat {
  /** Completes "this is ...". */
  name: string;
  /** What to use in its place. */
  advice: string;
}

export const USE_OTLP = 'Use the OTLP exporter in its place, or run the program with "spanlight exec".';

const has = (json: JsonObject, ...keys: string[]): boolean => keys.every((key) => key in json);
const hasKey = (json: JsonObject, pattern: RegExp): boolean => Object.keys(json).some((key) => pattern.test(key));
const firstOf = (list: unknown): JsonObject => (Array.isArray(list) && isJsonObject(list[0]) ? list[0] : {});

/** Python prints OTLP's own keys, but attributes as a map, and points under `data`. */
function isPythonMetrics(json: JsonObject): boolean {
  const { resource, scope_metrics: scopes } = firstOf(json.resource_metrics);
  return (isJsonObject(resource) && isJsonObject(resource.attributes)) || 'data' in firstOf(firstOf(scopes).metrics);
}

/** It has Zipkin's ids and times, but its own attributes, status and kinds. */
const isJsConsoleSpan = (json: JsonObject): boolean => has(json, 'traceId', 'id', 'attributes', 'status');

/** The first that fits counts. */
const SHAPES = {
  pythonMetrics: { name: "the console JSON of Python's SDK", fits: isPythonMetrics },
  otlp: { name: 'OTLP JSON', fits: (json) => hasKey(json, /^resource_?(?:spans|logs|metrics)$/i) },
  otlpResource: {
    name: 'one OTLP resource without the request around it',
    fits: (json) => hasKey(json, /^(?:scope|instrumentation_?[lL]ibrary)(?:Spans|Logs|Metrics|_spans|_logs|_metrics)$/),
  },
  tempo: { name: 'a trace from Tempo or Grafana', fits: (json) => Array.isArray(json.batches) },
  jaeger: {
    name: 'Jaeger JSON',
    fits: (json) => Array.isArray(json.spans) && (has(json, 'processes') || has(json, 'traceID')),
  },
  zipkin: { name: 'Zipkin JSON', fits: (json) => has(json, 'traceId', 'id') && !isJsConsoleSpan(json) },
  pythonSpan: {
    name: "the console JSON of Python's SDK",
    fits: (json) => isJsonObject(json.context) && has(json.context, 'span_id') && has(json, 'start_time'),
  },
  pythonLog: {
    name: "the console JSON of Python's SDK",
    fits: (json) => has(json, 'body', 'severity_number', 'resource'),
  },
  goSpan: { name: "the JSON of Go's stdouttrace", fits: (json) => has(json, 'SpanContext', 'StartTime') },
  xray: {
    name: 'AWS X-Ray JSON',
    fits: (json) =>
      has(json, 'trace_id', 'id', 'start_time') ||
      [json.Traces, json.Segments, json.TraceSegmentDocuments].some(Array.isArray) ||
      (json.format === 'json' && Object.keys(json).join() === 'format,version'),
  },
  chrome: {
    name: 'a Chrome trace',
    fits: (json) => Array.isArray(json.traceEvents) || (has(json, 'ph') && (has(json, 'ts') || has(json, 'pid'))),
  },
} satisfies Record<string, { name: string; fits: (json: JsonObject) => boolean }>;

export type JsonShape = keyof typeof SHAPES;

const SHAPE_IDS = Object.keys(SHAPES) as JsonShape[];

export const shapeOf = (json: JsonObject): JsonShape | undefined => SHAPE_IDS.find((shape) => SHAPES[shape].fits(json));

export const nameOfShape = (shape: JsonShape): string => SHAPES[shape].name;

/** The query APIs of Jaeger and Tempo wrap their answers. */
export function unwrap(json: JsonObject): object | undefined {
  const content = json.data ?? json.result ?? json.trace;
  return typeof content === 'object' && content !== null ? content : undefined;
}

/** The first document in a list or a wrapper. */
export function firstDocument(json: unknown): JsonObject | undefined {
  if (Array.isArray(json)) return firstDocument(json[0]);
  if (!isJsonObject(json)) return undefined;
  return shapeOf(json) || unreadJsonFormat(json) ? json : (firstDocument(unwrap(json)) ?? json);
}

const UNREAD: (KnownFormat & { fits: (json: JsonObject) => boolean })[] = [
  { name: "a span from the JavaScript SDK's console exporter", advice: USE_OTLP, fits: isJsConsoleSpan },
  { name: "the JSON of Go's stdoutmetric", advice: USE_OTLP, fits: (json) => has(json, 'ScopeMetrics') },
  { name: "the JSON of Go's stdoutlog", advice: USE_OTLP, fits: (json) => has(json, 'ObservedTimestamp', 'Body') },
  {
    name: "a list of Tempo's search results, without their spans",
    advice: 'Fetch each trace from /api/traces/ID.',
    fits: (json) => has(firstOf(json.traces), 'traceID'),
  },
  {
    name: 'a list of X-Ray trace summaries, without their segments',
    advice: 'Use the output of "aws xray batch-get-traces".',
    fits: (json) => has(json, 'TraceSummaries'),
  },
  {
    name: 'a Grafana data frame',
    advice: 'Download the trace from the trace view in its place.',
    fits: (json) => (isJsonObject(json.schema) && has(json.schema, 'fields')) || has(json, 'fields', 'meta'),
  },
  {
    name: 'the answer to a Prometheus or Loki query',
    advice: 'Send the telemetry itself, as OTLP.',
    fits: (json) => has(json, 'resultType', 'result'),
  },
  {
    name: 'a HAR file',
    advice: 'Save a trace from the Performance panel in its place.',
    fits: (json) => isJsonObject(json.log) && has(json.log, 'entries'),
  },
  {
    name: 'a V8 CPU profile',
    advice: 'Spanlight shows no profiles.',
    fits: (json) => has(json, 'nodes', 'samples', 'timeDeltas'),
  },
  {
    name: "Docker's own log file",
    advice: 'Import the output of "docker logs" in its place.',
    fits: (json) => has(json, 'log', 'stream', 'time'),
  },
  {
    name: 'a Datadog span',
    advice: USE_OTLP,
    fits: (json) => has(json, 'trace_id', 'span_id', 'resource', 'start', 'duration'),
  },
  {
    name: "a logger's own JSON",
    advice: 'Run the program with "spanlight exec", or read its log file with the file_log receiver.',
    fits: (json) => hasKey(json, /^(?:msg|message|@mt?|event)$/i) && hasKey(json, /level|severity|^@t$/i),
  },
];

export const unreadJsonFormat = (json: JsonObject): KnownFormat | undefined => UNREAD.find(({ fits }) => fits(json));
