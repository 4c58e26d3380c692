/** The model to the JSON of Jaeger's UI and query API, by the OpenTelemetry specification's mapping. */
import { getAttribute, serviceName, toAttributes } from '../../otlp/attributes';
import { forEachItem } from '../../otlp/batch';
import { isZeroId } from '../../otlp/ids';
import { SPAN_KINDS, STATUS_CODES, STATUS_ERROR } from '../../otlp/model';
import type { Attribute, Resource, ResourceGroup, Scope, Span, SpanEvent } from '../../otlp/model';
import { valueText } from '../../otlp/values';
import { DROPPED_COUNT_TAGS } from '../placed-spans';

interface JaegerTag {
  key: string;
  type: 'string' | 'bool' | 'int64' | 'float64' | 'binary';
  value: string | number | boolean;
}

interface JaegerProcess {
  serviceName: string;
  tags: JaegerTag[];
}

interface JaegerReference {
  refType: 'CHILD_OF' | 'FOLLOWS_FROM';
  traceID: string;
  spanID: string;
}

interface JaegerSpan {
  traceID: string;
  spanID: string;
  flags: number;
  operationName: string;
  references: JaegerReference[];
  startTime: number;
  duration: number;
  tags: JaegerTag[];
  logs: { timestamp: number; fields: JaegerTag[] }[];
  processID: string;
}

export interface JaegerTrace {
  traceID: string;
  spans: JaegerSpan[];
  processes: Record<string, JaegerProcess>;
}

const micros = (nanos: bigint): number => Number(nanos / 1000n);

/** The groups hold the spans of one trace. Jaeger's answers and files wrap traces as `{"data": [...]}`. */
export function toJaegerTrace(traceID: string, groups: ResourceGroup<Span>[]): JaegerTrace {
  const trace: JaegerTrace = { traceID, spans: [], processes: {} };
  const processIds = new Map<string, string>();
  for (const group of groups) {
    const process = writeProcess(group.resource);
    const content = JSON.stringify(process);
    const processID = processIds.get(content) ?? `p${processIds.size + 1}`;
    processIds.set(content, processID);
    trace.processes[processID] = process;
    forEachItem([group], (span, _resource, scope) => trace.spans.push(writeSpan(span, scope, processID)));
  }
  return trace;
}

function writeProcess(resource: Resource): JaegerProcess {
  return { serviceName: serviceName(resource), tags: processTags(resource).map(writeTag) };
}

export const processTags = ({ attributes }: Resource): Attribute[] =>
  attributes.filter(({ key }) => key !== 'service.name');

export const spanTags = (span: Span, scope: Scope): Attribute[] => [
  ...scope.attributes,
  ...span.attributes,
  ...fieldsAsTags(span, scope),
];

function writeSpan(span: Span, scope: Scope, processID: string): JaegerSpan {
  return {
    traceID: span.traceId,
    spanID: span.spanId,
    flags: span.flags & 1,
    operationName: span.name,
    references: writeReferences(span),
    startTime: micros(span.startTime),
    duration: Math.max(0, micros(span.endTime - span.startTime)),
    tags: spanTags(span, scope).map(writeTag),
    logs: span.events.map((event) => ({ timestamp: micros(event.time), fields: eventFields(event).map(writeTag) })),
    processID,
  };
}

export function writeReferences({ traceId, parentSpanId, links }: Span): JaegerReference[] {
  const linked = links.map((link): JaegerReference => {
    const isChildOf = getAttribute(link.attributes, 'opentracing.ref_type') === 'child_of';
    return { refType: isChildOf ? 'CHILD_OF' : 'FOLLOWS_FROM', traceID: link.traceId, spanID: link.spanId };
  });
  if (isZeroId(parentSpanId)) return linked;
  return [{ refType: 'CHILD_OF', traceID: traceId, spanID: parentSpanId }, ...linked];
}

/** A field at its default gets no tag. */
function fieldsAsTags(span: Span, scope: Scope): Attribute[] {
  return toAttributes({
    'otel.scope.name': scope.name,
    'otel.scope.version': scope.version,
    'span.kind': span.kind === 0 ? '' : (SPAN_KINDS[span.kind] ?? ''),
    'otel.status_code': span.statusCode === 0 ? '' : (STATUS_CODES[span.statusCode]?.toUpperCase() ?? ''),
    'otel.status_description': span.statusMessage,
    error: span.statusCode === STATUS_ERROR,
    'w3c.tracestate': span.traceState,
    [DROPPED_COUNT_TAGS.droppedAttributesCount]: BigInt(span.droppedAttributesCount),
    [DROPPED_COUNT_TAGS.droppedEventsCount]: BigInt(span.droppedEventsCount),
    [DROPPED_COUNT_TAGS.droppedLinksCount]: BigInt(span.droppedLinksCount),
  }).filter(({ value }) => Boolean(value));
}

export function eventFields({ name, attributes }: SpanEvent): Attribute[] {
  const needsName = name !== '' && getAttribute(attributes, 'event') === undefined;
  return needsName ? [{ key: 'event', value: name }, ...attributes] : attributes;
}

/** A number that JSON can't hold exactly goes as text, under its own type. */
function writeTag({ key, value }: Attribute): JaegerTag {
  const text = valueText(value);
  if (typeof value === 'boolean') return { key, type: 'bool', value };
  if (typeof value === 'number') return { key, type: 'float64', value: Number.isFinite(value) ? value : text };
  if (typeof value === 'bigint') {
    return { key, type: 'int64', value: Number.isSafeInteger(Number(value)) ? Number(value) : text };
  }
  return { key, type: value instanceof Uint8Array ? 'binary' : 'string', value: text };
}
