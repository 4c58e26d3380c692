import { getAttribute } from '../../otlp/attributes';
import { padSpanId } from '../../otlp/ids';
import { SPAN_KINDS } from '../../otlp/model';
import type { Value } from '../../otlp/model';
import type { ZipkinSpan } from './read';

const SERVER = SPAN_KINDS.indexOf('server');
const CLIENT = SPAN_KINDS.indexOf('client');
const ID_STEP = 0x9e3779b97f4a7c15n;

const serviceOf = ({ resource }: ZipkinSpan): Value | undefined => getAttribute(resource, 'service.name');
const isServerHalf = ({ isShared, span }: ZipkinSpan): boolean => isShared || span.kind === SERVER;

/** The same on every run, so that importing a file twice gives the same ids. */
function serverId(clientId: string, index: number): string {
  const id = BigInt.asUintN(64, BigInt(`0x0${clientId}`) + ID_STEP * BigInt(index + 1)) || 1n;
  return padSpanId(id.toString(16));
}

/**
 * Zipkin lets both sides of a call report under one span id. This gives the server's half an id of its own, makes it
 * the client's child, and moves the server's children along. A half whose client is not among the spans is left alone.
 */
export function pairSharedSpans(spans: ZipkinSpan[]): void {
  const clients = new Map<string, ZipkinSpan>();
  for (const half of spans) {
    if (!isServerHalf(half)) clients.set(half.span.traceId + half.span.spanId, half);
  }
  // A retried call can be answered by several servers.
  const servers = new Map<string, { count: number; first: string; byService: Map<Value | undefined, string> }>();
  const paired = new Set<ZipkinSpan>();
  for (const half of spans.filter(isServerHalf)) {
    const { span } = half;
    const key = span.traceId + span.spanId;
    const client = clients.get(key);
    if (!client || (!half.isShared && client.span.kind !== CLIENT)) continue;
    const id = serverId(span.spanId, servers.get(key)?.count ?? 0);
    const known = servers.get(key) ?? { count: 0, first: id, byService: new Map<Value | undefined, string>() };
    known.count++;
    known.byService.set(serviceOf(half), id);
    servers.set(key, known);
    span.parentSpanId = span.spanId;
    span.spanId = id;
    span.kind ||= SERVER;
    client.span.kind ||= CLIENT;
    paired.add(half);
  }
  for (const child of spans) {
    const key = child.span.traceId + child.span.parentSpanId;
    const [known, client] = [servers.get(key), clients.get(key)];
    if (!known || !client || paired.has(child)) continue;
    const otherwise = serviceOf(child) === serviceOf(client) ? child.span.parentSpanId : known.first;
    child.span.parentSpanId = known.byService.get(serviceOf(child)) ?? otherwise;
  }
}
