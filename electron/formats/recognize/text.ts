/** Names the kinds of text and archive that can't be imported. */
import { stripTerminalCodes } from '../log-text/terminal-codes';
import { USE_OTLP } from './json';
import type { KnownFormat } from './json';

const use = (exporter: string): string => `Use ${exporter} in its place, and send to Spanlight as the program runs.`;
const UNPACK = 'Unpack it, and import what it holds.';

/** Each sign is looked for anywhere, since a logger or `docker compose` may have put text around it. */
const UNREAD: (KnownFormat & { sign: RegExp })[] = [
  { name: 'a tar archive', advice: UNPACK, sign: /^[^]{257}ustar[\0 ]/ },
  { name: 'compressed with bzip2, xz or 7-Zip', advice: UNPACK, sign: /^(?:BZh\d1AY|\xfd7zXZ|7z\xbc\xaf)/ },
  {
    name: "the text of the Collector's debug exporter",
    advice: 'Use its file exporter in its place and import that file, or send to Spanlight with an otlp exporter.',
    sign: /Resource(?:Spans|Log|Metrics) #\d|"(?:resource (?:spans|logs|metrics)|#spans|#logs)": ?\d|ResourceTraces #\d/,
  },
  {
    name: "the text of the .NET SDK's console exporter",
    advice: use('the OTLP exporter (AddOtlpExporter)'),
    sign: /Activity\.(?:TraceId|Id): {2}|LogRecord\.Timestamp: {2}|^Metric Name: |^Export [\w.-]+, .{0,300}Meter: /m,
  },
  {
    name: "the text of the JavaScript SDK's console exporter",
    advice: use('the OTLP exporter (OTLPTraceExporter, or its like for logs and metrics)'),
    sign: /\btraceId: (?:'[\da-f]{32}'|undefined),|\bdataPointType: \d|\binstrumentationScope: \{/,
  },
  {
    name: "the text of the Java SDK's console exporter",
    advice: 'Use the otlp exporter in its place, or logging-otlp, whose output can be imported.',
    sign: /' : [\da-f]{32} [\da-f]{16} [A-Z]+ \[tracer: |ImmutableMetricData\{|\[scopeInfo: /,
  },
  { name: "the text of the Ruby SDK's console exporter", advice: USE_OTLP, sign: /#<struct OpenTelemetry::SDK/ },
  {
    name: "the text of the Rust SDK's stdout exporter",
    advice: USE_OTLP,
    sign: /^\s?Span #0\s+Instrumentation Scope/m,
  },
  {
    name: "Prometheus's text format",
    advice: 'Scrape its endpoint with the prometheus receiver.',
    sign: /^# TYPE \S+ (?:counter|gauge|histogram|summary|untyped)\b/m,
  },
];

/** `start` is the beginning of a file, as Latin-1. */
export function unreadTextFormat(start: string): KnownFormat | undefined {
  const plain = stripTerminalCodes(start);
  return UNREAD.find(({ sign }) => sign.test(plain));
}
