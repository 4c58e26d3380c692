/** X-Ray segments: bare, as an SDK sends them to the daemon, or inside the API's requests and answers. */
import { JsonFields } from '../../otlp/json/json-fields';
import { parseTypedJson } from '../../otlp/json/parse-exact';
import type { Span } from '../../otlp/model';
import type { PlacedSpan } from '../placed-spans';
import { readXraySpan } from './segment';

/** The API holds each segment as text. What the daemon's header line gives is an empty list. */
export function xraySegmentsIn(raw: unknown): unknown[] {
  const json = new JsonFields(raw);
  if (json.has('id')) return [raw];
  const segmentsOf = (trace: JsonFields): unknown[] => trace.list('Segments', (segment) => segment.raw('Document'));
  return [...json.list('Traces', segmentsOf).flat(), ...segmentsOf(json), ...json.strings('TraceSegmentDocuments')];
}

function spansOf(json: JsonFields, isSubsegment: boolean, holder?: Span): Span[] {
  const span = readXraySpan(json, isSubsegment, holder);
  return [span, ...json.list('subsegments', (child) => spansOf(child, true, span)).flat()];
}

function placed(span: Span, service: string | undefined): PlacedSpan {
  const resource = service ? [{ key: 'service.name', value: service }] : [];
  return { span, resource, scope: { name: '', version: '' } };
}

/** Only a segment names its service, and a subsegment that is sent by itself often comes before it. */
export class XraySegments {
  private readonly services = new Map<string, string>();
  private readonly strays: Span[] = [];

  /** Throws DecodeError. */
  add(segment: unknown): PlacedSpan[] {
    const json = new JsonFields(typeof segment === 'string' ? parseTypedJson(segment) : segment);
    const isSubsegment = json.string('type') === 'subsegment';
    const spans = spansOf(json, isSubsegment);
    for (const span of spans) {
      if (isSubsegment) this.strays.push(span);
      else this.services.set(span.traceId + span.spanId, json.string('name'));
    }
    return isSubsegment ? [] : spans.map((span) => placed(span, json.string('name')));
  }

  /** The subsegments that were sent by themselves. */
  finish(): PlacedSpan[] {
    const parents = new Map(this.strays.map((span) => [span.traceId + span.spanId, span.traceId + span.parentSpanId]));
    return this.strays.map((span) => {
      const climbed = new Set<string>();
      let key: string | undefined = span.traceId + span.spanId;
      for (; key && !this.services.has(key) && !climbed.has(key); key = parents.get(key)) climbed.add(key);
      const service = this.services.get(key ?? '');
      for (const each of climbed) this.services.set(each, service ?? '');
      return placed(span, service);
    });
  }
}
