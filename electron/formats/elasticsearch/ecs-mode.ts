/** The documents of the `ecs` mapping mode, with the names of the Elastic Common Schema. */
import { getAttribute } from '../../otlp/attributes';
import { SPAN_KINDS, type Attribute, type LogRecord, type Point, type Span } from '../../otlp/model';
import { attributePath, type MappingNotes } from '../mapping-notes';
import type { Json } from '../vendor-records/json';
import { DROPPED_COUNTS, idOrEmpty, noteLost } from '../vendor-records/mapping';
import { nanosecondTime } from '../vendor-records/text';
import { FlatDocument } from './flat-document';
import { NO_PLACE } from './legacy-modes';
import type { Origin, Route } from './routing';

/** An attribute whose new name is empty is left out. */
type Names = ReadonlyMap<string, string>;

const KUBERNETES_OBJECTS = [
  'deployment',
  'node',
  'pod',
  'job',
  'cronjob',
  'statefulset',
  'replicaset',
  'daemonset',
  'container',
];

const RESOURCE_NAMES: Names = new Map([
  ...KUBERNETES_OBJECTS.map((kind) => [`k8s.${kind}.name`, `kubernetes.${kind}.name`] as const),
  ...Object.entries({
    'client.address': 'client.ip',
    'cloud.platform': 'cloud.service.name',
    'container.image.tags': 'container.image.tag',
    'deployment.environment': 'service.environment',
    'deployment.environment.name': 'service.environment',
    'faas.instance': 'faas.id',
    'faas.trigger': 'faas.trigger.type',
    'host.arch': 'host.architecture',
    'k8s.cluster.name': 'orchestrator.cluster.name',
    'k8s.namespace.name': 'kubernetes.namespace',
    'k8s.pod.uid': 'kubernetes.pod.uid',
    'os.description': 'host.os.full',
    'os.name': 'host.os.name',
    'os.type': 'host.os.platform',
    'os.version': 'host.os.version',
    'process.command_line': 'process.args',
    'process.executable.name': 'process.title',
    'process.executable.path': 'process.executable',
    'process.parent_pid': 'process.parent.pid',
    'process.runtime.name': 'service.runtime.name',
    'process.runtime.version': 'service.runtime.version',
    'service.instance.id': 'service.node.name',
    'source.address': 'source.ip',
    'telemetry.distro.name': '',
    'telemetry.distro.version': '',
    'telemetry.sdk.language': 'service.language.name',
    'telemetry.sdk.name': '',
    'telemetry.sdk.version': 'service.language.version',
  }),
]);

const LOG_NAMES: Names = new Map([
  ['event.name', 'event.action'],
  ['exception.escaped', 'event.error.exception.handled'],
  ['exception.message', 'error.message'],
  ['exception.stacktrace', 'error.stacktrace'],
  ['exception.type', 'error.type'],
  ['http.response.body.size', 'http.response.encoded_body_size'],
]);

const SPAN_NAMES: Names = new Map([
  ['db.namespace', 'span.db.instance'],
  ['db.query.text', 'span.db.statement'],
  ['db.system', 'span.db.type'],
  ['http.response.body.size', 'http.response.encoded_body_size'],
]);

/** The schema's own fields, which keep their place when an attribute's name goes on from theirs. */
export const ECS_FIELDS = new Set([RESOURCE_NAMES, LOG_NAMES, SPAN_NAMES].flatMap((names) => [...names.values()]));

export class EcsDocuments {
  constructor(
    private readonly origin: Origin,
    private readonly notes?: MappingNotes,
  ) {}

  log(log: LogRecord, route: Route): Json {
    const { notes } = this;
    const message = typeof log.body === 'string' ? log.body : null;
    if (message === null) noteLost(notes, '', log, ['body'], 'only a body that is text is kept');
    else notes?.renamed('body', 'message');
    noteLost(notes, '', log, ['eventName', 'flags', 'droppedAttributesCount'], NO_PLACE);
    const document = this.withResource().addAll('', this.origin.scope.attributes);
    this.addRenamed(document, log.attributes, LOG_NAMES);
    document
      .addDataStream('', route)
      .add('message', message)
      .set({
        '@timestamp': nanosecondTime(log.time || log.observedTime),
        'trace.id': idOrEmpty(log.traceId),
        'span.id': idOrEmpty(log.spanId),
        'event.severity': BigInt(log.severityNumber) || undefined,
        'log.level': log.severityText,
      });
    return document.nested(ECS_FIELDS);
  }

  span(span: Span, route: Route): Json {
    const lost = ['endTime', 'events', 'statusMessage', 'traceState', 'flags', ...DROPPED_COUNTS] as const;
    noteLost(this.notes, '', span, lost, NO_PLACE);
    const links = span.links.map(({ traceId, spanId }) => ({ span: { id: spanId }, trace: { id: traceId } }));
    const document = this.withResource().addAll('', this.origin.scope.attributes);
    this.addRenamed(document, span.attributes, SPAN_NAMES);
    document.addDataStream('', route).set({
      '@timestamp': nanosecondTime(span.startTime),
      'trace.id': span.traceId,
      'span.id': span.spanId,
      'span.name': span.name,
      'span.kind': span.kind ? SPAN_KINDS[span.kind]?.toUpperCase() : undefined,
      'span.links': links.length > 0 ? links : undefined,
      'parent.id': idOrEmpty(span.parentSpanId),
      'event.outcome': ['', 'success', 'failure'][span.statusCode],
    });
    return document.nested(ECS_FIELDS);
  }

  /** All but the values. */
  metric(point: Point, route: Route): FlatDocument {
    noteLost(this.notes, '', point, ['startTime'], NO_PLACE);
    const time = { '@timestamp': nanosecondTime(point.time) };
    return this.withResource().set(time).addAll('', point.attributes).addDataStream('', route);
  }

  private withResource(): FlatDocument {
    const { resource, scope } = this.origin;
    noteLost(this.notes, 'scope', scope, ['name', 'version'], NO_PLACE);
    const document = new FlatDocument(this.notes).add(
      'host.hostname',
      getAttribute(resource.attributes, 'host.name') ?? null,
    );
    this.addRenamed(document, resource.attributes, RESOURCE_NAMES, 'resource');
    return document;
  }

  private addRenamed(document: FlatDocument, attributes: Attribute[], names: Names, owner?: string): void {
    for (const { key, value } of attributes) {
      const name = names.get(key);
      if (name === '') this.notes?.lost(attributePath(key, owner), NO_PLACE);
      else document.add(name ?? key, value);
      if (name) this.notes?.renamed(attributePath(key, owner), name);
    }
  }
}
