/** OTLP/JSON written by hand, for input that no SDK would send. */
import { MS, spanId, START, traceId } from './telemetry';

const atMs = (ms: number) => String(START + BigInt(ms) * MS);
const resource = (service: string) => ({ attributes: [{ key: 'service.name', value: { stringValue: service } }] });

interface SpanOutline {
  name: string;
  trace?: number;
  id?: number;
  parent?: number;
  startMs?: number;
  endMs?: number;
  [field: string]: unknown;
}

export function traces(outlines: SpanOutline[], service = 'shop') {
  const spans = outlines.map(({ trace = 1, id = 1, parent, startMs = 0, endMs = startMs + 10, ...fields }) => ({
    traceId: traceId(trace),
    spanId: spanId(id),
    parentSpanId: parent ? spanId(parent) : '',
    startTimeUnixNano: atMs(startMs),
    endTimeUnixNano: atMs(endMs),
    ...fields,
  }));
  return { resourceSpans: [{ resource: resource(service), scopeSpans: [{ spans }] }] };
}

export function logs(outlines: { text: string; ms?: number; [field: string]: unknown }[], service = 'shop') {
  const logRecords = outlines.map(({ text, ms = 0, ...fields }) => ({
    timeUnixNano: atMs(ms),
    body: { stringValue: text },
    ...fields,
  }));
  return { resourceLogs: [{ resource: resource(service), scopeLogs: [{ logRecords }] }] };
}
