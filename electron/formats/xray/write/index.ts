/** Spans as X-Ray segment documents, as the Collector's `awsxray` exporter writes them. */
import { forEachItem } from '../../../otlp/batch';
import { SPAN_KINDS, STATUS_ERROR, type Batch, type Resource, type Span } from '../../../otlp/model';
import { valueJson } from '../../../otlp/values';
import { attributeMap, noteLostAttributes, plainAttributes } from '../../vendor-records/attributes';
import { writeJson, type Json } from '../../vendor-records/json';
import { attributePath, type MappingNotes } from '../../mapping-notes';
import { DROPPED_COUNTS, Mapping, noteLost, type VendorRecord } from '../../vendor-records/mapping';
import { annotationsOf, RESOURCE_PREFIX, type Indexing } from './annotations';
import { awsOf, CALL_FIELDS, originOf } from './aws';
import { causeOf, derivedId } from './cause';
import { httpOf, httpStatusOf, sqlOf } from './http';
import { textOf, Unplaced } from './unplaced';

const MAX_DOCUMENT_BYTES = 64 * 1024;
const NO_FIELD = 'A segment has no field for it.';
const MAX_NAME_LENGTH = 200;
const CALLING_KINDS = ['client', 'producer', 'consumer'];
/** What Application Signals says of the other end of a call. */
const REMOTE_KEYS = ['aws.remote.service', 'aws.remote.operation', 'remoteTarget', 'K8s.RemoteNamespace'];

export interface XrayOptions extends Indexing {
  aws_log_groups: string[];
}

export interface XrayDocument extends VendorRecord {
  id: string;
  text: string;
}

type Segment = Record<string, Json> &
  ReturnType<typeof annotationsOf> & { id: string; name: string; aws: ReturnType<typeof awsOf> };

const amazonTraceId = (hex: string): string => `1-${hex.slice(0, 8)}-${hex.slice(8)}`;
const seconds = (nanos: bigint): number => Number(nanos) / 1e9;

function allowedName(name: string): string {
  return [...name.replace(/[^ \d\p{L}_.:/%&#=+\-@]/gu, '')].slice(0, MAX_NAME_LENGTH).join('') || 'span';
}

function databaseName(attributes: Unplaced): string | undefined {
  const name = attributes.place('name', 'db.name');
  const url = attributes.text('db.connection_string')?.replace(/^jdbc:/, '') ?? '';
  const host = URL.canParse(url) && new URL(url).hostname;
  return name && host ? `${name}@${host}` : name;
}

/** A segment is named for a service, where a span is named for an operation. */
function namingOf(kind: string, attributes: Unplaced, resource: Unplaced): { name?: string; isAws: boolean } {
  const isAws = attributes.text('rpc.system') === 'aws-api';
  const isLocal = kind === 'server' || (kind === 'internal' && attributes.text('aws.span.kind') === 'LOCAL_ROOT');
  const remote = CALLING_KINDS.includes(kind) ? attributes.place('name', 'aws.remote.service') : undefined;
  const given =
    (isAws ? remote?.replace(/^(?:AWS\.SDK\.|AWS::)/, '') : remote) ??
    attributes.place('name', ...(isLocal ? ['aws.local.service'] : []), 'peer.service');
  if (given) return { name: given, isAws };
  const service = attributes.place('name', 'aws.service');
  if (service) return { name: service, isAws: true };
  const name =
    databaseName(attributes) ??
    (kind === 'server' ? resource.place('name', 'service.name') : undefined) ??
    attributes.place('name', 'rpc.service', 'http.host', 'net.peer.name');
  return { name, isAws };
}

/** An HTTP status decides before the span's own does. */
function outcomeOf(span: Span, attributes: Unplaced, notes: MappingNotes | undefined): Record<string, boolean> {
  const status = httpStatusOf(attributes) ?? 0n;
  const error = status >= 400n && status < 500n;
  const fault = !error && ((status >= 500n && status < 600n) || span.statusCode === STATUS_ERROR);
  if (span.statusCode === STATUS_ERROR) notes?.renamed('statusCode', fault ? 'fault' : 'error');
  else if (error || fault)
    notes?.changed('statusCode', `HTTP ${status} marks the segment with ${fault ? 'fault' : 'error'}.`);
  else if (span.statusCode !== 0) notes?.lost('statusCode', 'X-Ray does not tell ok from unset.');
  return { fault, error, throttle: status === 429n };
}

function versionOf(resource: Unplaced): Json {
  const tags = resource.all.get('container.image.tags');
  const version =
    resource.place('service.version', 'service.version', 'container.image.tag') ??
    (Array.isArray(tags) ? textOf(tags[0]) : undefined);
  return version && { version };
}

function segmentOf(span: Span, owner: Resource, options: XrayOptions, notes?: MappingNotes): Segment {
  const kind = SPAN_KINDS[span.kind] ?? 'unspecified';
  const isSubsegment = kind !== 'server' && span.parentSpanId !== '';
  const attributes = new Unplaced(span.attributes, notes);
  const resource = new Unplaced(owner.attributes, notes, 'resource');
  const naming = namingOf(kind, attributes, resource);
  const name = allowedName(naming.name ?? span.name);
  const isRemote =
    kind === 'client' || (isSubsegment && CALLING_KINDS.includes(kind) && attributes.all.has('aws.remote.service'));
  const inProgress = attributes.all.get('aws.xray.inprogress') === true;
  const fields = {
    name,
    id: span.spanId,
    trace_id: amazonTraceId(span.traceId),
    parent_id: span.parentSpanId || undefined,
    type: isSubsegment ? 'subsegment' : undefined,
    namespace: naming.isAws ? 'aws' : isRemote ? 'remote' : undefined,
    start_time: seconds(span.startTime),
    end_time: inProgress ? undefined : seconds(span.endTime),
    in_progress: attributes.placeValue('in_progress', 'aws.xray.inprogress') === undefined ? undefined : inProgress,
    ...outcomeOf(span, attributes, notes),
    http: httpOf(span, attributes, kind === 'server'),
    sql: sqlOf(span, attributes),
    cause: causeOf(span, attributes, {
      language: resource.text('telemetry.sdk.language') ?? '',
      isRemote: kind === 'client' || kind === 'producer',
      isAwsCall: attributes.text('rpc.system') === 'aws-api',
      notes,
    }),
    user: attributes.place('user', 'enduser.id'),
    origin: originOf(resource),
    service: versionOf(resource),
    aws: awsOf(attributes, resource, options.aws_log_groups),
    links:
      span.links.length === 0
        ? undefined
        : span.links.map((link) => ({
            trace_id: amazonTraceId(link.traceId),
            id: link.spanId,
            attributes: plainAttributes(link.attributes),
          })),
  };
  attributes.remove(['enduser.id', 'aws.xray.inprogress']);

  if (fields.sql) notes?.renamed('name', 'sql.url');
  else if (naming.name && name !== span.name) notes?.lost('name', `The segment is named for the service, ${name}.`);
  if (name !== (naming.name ?? span.name))
    notes?.changed('name', `Becomes "${name}", since X-Ray limits a name’s characters and length.`);
  for (const key of isSubsegment && notes ? resource.all.keys() : []) {
    if (!resource.placed.has(key)) notes?.lost(attributePath(key, 'resource'), 'A subsegment carries no resource.');
  }
  return { ...fields, ...annotationsOf(attributes, isSubsegment ? undefined : resource, options, notes) };
}

/** A call that is the first span in its process stands for two things: the service, and the call that it makes. */
function localRootCall(span: Span, resource: Resource, options: XrayOptions, notes?: MappingNotes): Segment[] {
  const id = derivedId(span, 'service');
  const isConsumer = SPAN_KINDS[span.kind] === 'consumer';
  const attributes = span.attributes.filter(({ key }) => !REMOTE_KEYS.includes(key));
  const call = segmentOf({ ...span, parentSpanId: id }, resource, options, notes);
  const service = segmentOf({ ...span, spanId: id, attributes }, resource, options);
  const ofResource = [...(service.metadata?.get('default') ?? [])].filter(([key]) => key.startsWith(RESOURCE_PREFIX));
  const name = textOf(attributeMap(attributes).get('aws.local.service'));
  notes?.changed('kind', 'A local root that makes a call becomes a subsegment, and a segment for its service.');
  return [
    { ...call, namespace: call.namespace ?? 'remote', links: isConsumer ? undefined : call.links },
    {
      ...service,
      name: name ? allowedName(name) : service.name,
      type: undefined,
      namespace: undefined,
      http: undefined,
      aws:
        service.aws &&
        Object.fromEntries(Object.entries(service.aws).filter(([field]) => !CALL_FIELDS.includes(field))),
      metadata: ofResource.length > 0 ? new Map([['default', new Map(ofResource)]]) : undefined,
      links: isConsumer ? service.links : undefined,
    },
  ];
}

function segmentsOf(span: Span, resource: Resource, options: XrayOptions, notes?: MappingNotes): Segment[] {
  const isLocalRoot = span.attributes.some(({ key, value }) => key === 'aws.span.kind' && value === 'LOCAL_ROOT');
  const kind = SPAN_KINDS[span.kind];
  if (isLocalRoot && kind !== 'server' && kind !== 'internal') return localRootCall(span, resource, options, notes);
  const segment = segmentOf(span, resource, options, notes);
  if (kind === 'producer' || kind === 'consumer') notes?.lost('kind', NO_FIELD);
  return [isLocalRoot ? { ...segment, type: undefined, namespace: undefined } : segment];
}

export function toXrayDocuments(batch: Batch, options: XrayOptions, notes?: MappingNotes): Mapping<XrayDocument> {
  const mapping = new Mapping<XrayDocument>(notes);
  forEachItem(batch.signal === 'traces' ? batch.resources : [], (span, resource, scope) => {
    const documents = segmentsOf(span, resource, options, notes).map((segment) => {
      const text = writeJson(segment, valueJson);
      return { id: segment.id, text, bytes: Buffer.byteLength(text), group: '', sources: [span] };
    });
    if (documents.some(({ bytes }) => bytes > MAX_DOCUMENT_BYTES))
      return mapping.drop(span, 'X-Ray takes no segment over 64 kB');
    mapping.records.push(...documents);
    notes?.changed('traceId', `Becomes ${amazonTraceId(span.traceId)}.`);
    noteLost(notes, '', span, ['traceState', ...DROPPED_COUNTS], NO_FIELD);
    for (const [index, link] of span.links.entries())
      noteLost(notes, `links[${index}]`, link, ['traceState'], NO_FIELD);
    noteLost(notes, 'scope', scope, ['name', 'version'], NO_FIELD);
    noteLostAttributes(notes, 'scope', scope.attributes, NO_FIELD);
  });
  return mapping;
}
