/** Spans to Cloud Trace's, as the Collector's `googlecloud` exporter writes them. */
import { forEachItem } from '../../otlp/batch';
import { collectorText } from '../../otlp/collector-text';
import { SPAN_KINDS, STATUS_ERROR } from '../../otlp/model';
import type { Attribute, Resource, ResourceGroup, Scope, Span, Value } from '../../otlp/model';
import { VERSION } from '../../shared/version';
import { attributePath, type MappingNotes } from '../mapping-notes';
import { DROPPED_COUNTS, idOrEmpty, noteLost } from '../vendor-records/mapping';
import { cutToBytes, decimalText, rfc3339Time } from '../vendor-records/text';
import { GoogleMapping, projectOf } from './requests';
import { monitoredResource, SERVICE_KEYS } from './resources';

const MAX = { nameBytes: 128, keyBytes: 128, valueBytes: 256, events: 32, links: 128 };
const UNKNOWN = 2;
const NO_PLACE = 'Cloud Trace has no place for it';

const DEFAULT_RENAMES = [
  { key: 'http.host', replacement: '/http/host' },
  { key: 'http.method', replacement: '/http/method' },
  { key: 'http.path', replacement: '/http/path' },
  { key: 'http.status_code', replacement: '/http/status_code' },
  { key: 'http.user_agent', replacement: '/http/user_agent' },
];

export interface TraceOptions {
  attribute_mappings?: { key: string; replacement: string }[];
}

type Owned = Attribute & { owner?: string };

class SpanWriter {
  private readonly renames: Map<string, string>;

  constructor(
    options: TraceOptions,
    private readonly notes?: MappingNotes,
  ) {
    const renames = options.attribute_mappings ?? DEFAULT_RENAMES;
    this.renames = new Map(renames.map(({ key, replacement }) => [key, replacement]));
  }

  write(span: Span, resource: Resource, scope: Scope, project: string): object {
    const { notes } = this;
    noteLost(notes, '', span, ['traceState', 'flags', ...DROPPED_COUNTS], NO_PLACE);
    noteLost(notes, 'scope', scope, ['attributes'], NO_PLACE);
    if (span.events.length > MAX.events) notes?.lost(`events[${MAX.events}…]`, `a span keeps ${MAX.events}`);
    if (span.links.length > MAX.links) notes?.lost(`links[${MAX.links}…]`, `a span keeps ${MAX.links}`);
    const timeEvent = span.events.slice(0, MAX.events).map(({ time, name, attributes }, index) => ({
      time: rfc3339Time(time),
      annotation: {
        description: this.text(name, MAX.valueBytes, `events[${index}].name`),
        ...this.attributes(owned(attributes, `events[${index}]`)),
      },
    }));
    const link = span.links.slice(0, MAX.links).map(({ traceId, spanId, attributes }, index) => ({
      traceId,
      spanId,
      ...this.attributes(owned(attributes, `links[${index}]`)),
    }));
    const parentSpanId = idOrEmpty(span.parentSpanId);
    return {
      name: `projects/${project}/traces/${span.traceId}/spans/${span.spanId}`,
      spanId: span.spanId,
      ...(parentSpanId && parentSpanId !== span.spanId && { parentSpanId }),
      displayName: this.text(span.name, MAX.nameBytes, 'name'),
      spanKind: (SPAN_KINDS[span.kind || 1] ?? 'internal').toUpperCase(),
      startTime: rfc3339Time(span.startTime),
      endTime: rfc3339Time(span.endTime),
      sameProcessAsParentSpan: true,
      ...(span.statusCode === 1 && { status: { code: 0 } }),
      ...(span.statusCode === STATUS_ERROR && { status: { code: UNKNOWN, message: span.statusMessage } }),
      ...this.attributes(allAttributes(span, resource, scope)),
      ...(timeEvent.length > 0 && {
        timeEvents: { timeEvent, droppedAnnotationsCount: span.events.length - timeEvent.length },
      }),
      ...(link.length > 0 && { links: { link, droppedLinksCount: span.links.length - link.length } }),
    };
  }

  private attributes(attributes: Owned[]): { attributes?: object } {
    if (attributes.length === 0) return {};
    const kept: [string, object][] = [];
    let droppedAttributesCount = 0;
    for (const { key, value, owner } of attributes) {
      if (SERVICE_KEYS.includes(key) && collectorText(value) === '') continue;
      const path = this.notes ? attributePath(key, owner) : '';
      const name = this.renames.get(key) ?? key;
      if (name !== key) this.notes?.renamed(path, name);
      if (cutToBytes(name, MAX.keyBytes) === name) kept.push([name, this.value(value, path)]);
      else {
        droppedAttributesCount++;
        this.notes?.lost(path, `its key is longer than ${MAX.keyBytes} bytes`);
      }
    }
    return { attributes: { attributeMap: Object.fromEntries(kept), droppedAttributesCount } };
  }

  private value(value: Value, path: string): object {
    if (typeof value === 'boolean') return { boolValue: value };
    if (typeof value === 'bigint') return { intValue: String(value) };
    if (typeof value !== 'string') this.notes?.changed(path, 'becomes text');
    const text = typeof value === 'number' ? decimalText(value) : collectorText(value);
    return { stringValue: this.text(text, MAX.valueBytes, path) };
  }

  private text(text: string, limit: number, path: string): object {
    const value = cutToBytes(text, limit);
    if (value === text) return { value };
    this.notes?.changed(path, `cut to ${limit} bytes`);
    return { value, truncatedByteCount: Buffer.byteLength(text.slice(value.length)) };
  }
}

const owned = (attributes: Attribute[], owner: string): Owned[] => attributes.map((each) => ({ ...each, owner }));

/** Cloud Trace has only the span's own attributes. Of two with the same key, the later counts. */
function allAttributes(span: Span, resource: Resource, scope: Scope): Owned[] {
  const agent = { key: 'g.co/agent', value: `Spanlight ${VERSION}` };
  if (resource.attributes.length === 0) return [agent, ...span.attributes];
  const { type, labels } = monitoredResource(resource).monitored;
  return [
    agent,
    { key: 'otel.scope.name', value: scope.name },
    ...(scope.version ? [{ key: 'otel.scope.version', value: scope.version }] : []),
    ...owned(resource.attributes, 'resource'),
    ...span.attributes,
    ...Object.entries(labels).map(([label, value]) => ({ key: `g.co/r/${type}/${label}`, value })),
  ];
}

export function toCloudSpans(
  groups: ResourceGroup<Span>[],
  defaultProject: string,
  options: TraceOptions,
  notes?: MappingNotes,
): GoogleMapping {
  const mapping = new GoogleMapping(notes);
  const writer = new SpanWriter(options, notes);
  forEachItem(groups, (span, resource, scope) => {
    const project = projectOf(resource, defaultProject);
    mapping.add('BatchWriteSpans', project, writer.write(span, resource, scope, project), span);
  });
  return mapping;
}
