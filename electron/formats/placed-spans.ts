/** What Zipkin and Jaeger have in common: flat spans, short ids, microseconds, and OTLP's fields written as tags. */
import { getAttribute, removeAttributes } from '../otlp/attributes';
import { newResource, newScope } from '../otlp/create';
import { DecodeError } from '../otlp/errors';
import { padId } from '../otlp/ids';
import type { JsonFields } from '../otlp/json/json-fields';
import { SPAN_KINDS, STATUS_CODES } from '../otlp/model';
import type { Attribute, BatchOf, ResourceGroup, Span, Value } from '../otlp/model';
import { valueJson, valueText } from '../otlp/values';

/** A span with its resource's attributes and its scope. */
export interface PlacedSpan {
  span: Span;
  resource: Attribute[];
  scope: { name: string; version: string };
}

export const DROPPED_COUNT_TAGS = {
  droppedAttributesCount: 'otel.dropped_attributes_count',
  droppedEventsCount: 'otel.dropped_events_count',
  droppedLinksCount: 'otel.dropped_links_count',
} as const;

/** What a Collector's exporter names a service that has no name. */
export const NO_SERVICE_NAME = 'OTLPResourceNoServiceName';

export { isJsonObject } from '../otlp/json/json-fields';

/** Both formats leave out leading zeros, and have 64-bit trace ids too. An absent id reads as ''. */
export function paddedId(json: JsonFields, key: string, bytes: number): string {
  const text = json.string(key);
  if (text.length > bytes * 2 || !/^[0-9a-f]*$/i.test(text)) {
    throw new DecodeError(`${key}: expected up to ${bytes * 2} hex digits, found ${JSON.stringify(text.slice(0, 60))}`);
  }
  return text && padId(text, bytes);
}

export function nanosOf(micros: bigint): bigint {
  const nanos = micros * 1000n;
  if (BigInt.asUintN(64, nanos) === nanos) return nanos;
  throw new DecodeError(`${micros} is not a time in microseconds since 1970`);
}

/** Removes a tag, and gives its value. */
export function takeTag(tags: Attribute[], key: string): Value | undefined {
  const value = getAttribute(tags, key);
  if (value !== undefined) removeAttributes(tags, (tag) => tag.key === key);
  return value;
}

export function takeText(tags: Attribute[], key: string): string {
  return valueText(takeTag(tags, key) ?? null);
}

/** A tag whose value is not understood stays a tag. */
function takeParsed(tags: Attribute[], key: string, parse: (text: string) => number): number {
  const parsed = parse(valueText(getAttribute(tags, key) ?? null).toLowerCase());
  if (parsed < 0) return 0;
  takeTag(tags, key);
  return parsed;
}

const among = (names: readonly string[]) => (text: string) => names.indexOf(text.replace(/^status_code_/, ''));
const count = (text: string): number => (/^\d{1,9}$/.test(text) ? Number(text) : -1);

/** Moves the tags that stand for OTLP's own fields into those fields. */
export function placeSpan(span: Span, resource: Attribute[]): PlacedSpan {
  const tags = span.attributes;
  span.kind ||= takeParsed(tags, 'span.kind', among(SPAN_KINDS));
  span.statusCode = takeParsed(tags, 'otel.status_code', among(STATUS_CODES));
  span.statusMessage = takeText(tags, 'otel.status_description');
  span.traceState = takeText(tags, 'w3c.tracestate');
  span.droppedAttributesCount = takeParsed(tags, DROPPED_COUNT_TAGS.droppedAttributesCount, count);
  span.droppedEventsCount = takeParsed(tags, DROPPED_COUNT_TAGS.droppedEventsCount, count);
  span.droppedLinksCount = takeParsed(tags, DROPPED_COUNT_TAGS.droppedLinksCount, count);
  const scopeField = (field: string): string => {
    const older = takeText(tags, `otel.library.${field}`);
    return takeText(tags, `otel.scope.${field}`) || older;
  };
  return { span, resource, scope: { name: scopeField('name'), version: scopeField('version') } };
}

/** One group for each resource and scope. */
export function groupSpans(spans: PlacedSpan[]): BatchOf<'traces'> {
  const groups = new Map<string, ResourceGroup<Span>>();
  for (const { span, resource, scope } of spans) {
    const key = JSON.stringify([scope.name, scope.version]) + valueJson({ entries: resource });
    const group = groups.get(key) ?? {
      resource: { ...newResource(), attributes: resource.map((attribute) => ({ ...attribute })) },
      schemaUrl: '',
      scopes: [{ scope: { ...newScope(), ...scope }, schemaUrl: '', items: [] }],
    };
    groups.set(key, group);
    group.scopes[0]?.items.push(span);
  }
  return { signal: 'traces', resources: [...groups.values()] };
}
