/** A request does not name its signal, and unknown fields are skipped, so these look at what it really holds. */
import { DecodeError } from '../errors';
import { SIGNALS } from '../model';
import type { Signal } from '../model';
import { LOG, METRIC, REQUEST, RESOURCE_GROUP, SCOPE_GROUP, SPAN } from './fields';
import { delimited, fixed64, WIRE_TYPE } from './tags';
import { WireReader } from './wire-reader';

const TO_ITEMS: number[][] = [
  [REQUEST.resources],
  [RESOURCE_GROUP.scopes, RESOURCE_GROUP.libraries],
  [SCOPE_GROUP.items],
];

/** Each kind of item has tags that the other two lack. */
export const LOG_TAGS: number[] = [
  LOG.time,
  LOG.severityNumber,
  LOG.attributes,
  LOG.droppedAttributesCount,
  LOG.flags,
  LOG.observedTime,
];
export const SPAN_TAGS: number[] = [
  SPAN.parentSpanId,
  SPAN.kind,
  SPAN.startTime,
  SPAN.endTime,
  SPAN.links,
  SPAN.status,
  SPAN.flags,
];

const KNOWN_TAGS: { name: string; tags: number[] }[] = [
  { name: 'the request', tags: Object.values(REQUEST) },
  { name: 'a resource', tags: Object.values(RESOURCE_GROUP) },
  { name: 'a scope', tags: Object.values(SCOPE_GROUP) },
  { name: 'a metric', tags: Object.values(METRIC) },
];

const ZIPKIN_SPAN = { traceId: delimited(1), id: delimited(3), timestamp: fixed64(6) };

interface Field {
  tag: number;
  /** Empty unless the field has a length. */
  content: Uint8Array;
}

const NOTHING = new Uint8Array();

/** Stops at damage, which is for the decoder to report. */
function* fieldsOf(message: Uint8Array): Generator<Field> {
  const reader = new WireReader(message);
  try {
    while (reader.hasMore()) {
      const tag = reader.uint32();
      const hasLength = (tag & 7) === WIRE_TYPE.delimited;
      if (!hasLength) reader.skip(tag);
      yield { tag, content: hasLength ? reader.slice() : NOTHING };
    }
  } catch (error) {
    if (!(error instanceof DecodeError)) throw error;
  }
}

function firstBelow(message: Uint8Array, [tags, ...deeper]: number[][]): Uint8Array | undefined {
  if (!tags) return message;
  for (const { tag, content } of fieldsOf(message)) {
    const found = tags.includes(tag) ? firstBelow(content, deeper) : undefined;
    if (found) return found;
  }
  return undefined;
}

const isName = (bytes: Uint8Array): boolean => bytes.length > 0 && bytes.every((byte) => byte >= 0x20 && byte < 0x7f);

const IS_SIGN_OF: Record<Signal, (field: Field) => boolean> = {
  traces: ({ tag }) => SPAN_TAGS.includes(tag),
  logs: ({ tag }) => LOG_TAGS.includes(tag),
  metrics: ({ tag, content }) => tag === METRIC.name && isName(content),
};

/** The signal of the first item, when that is plainly not the one that it was sent as. */
export function otherSignalIn(sentAs: Signal, request: Uint8Array): Signal | undefined {
  const seen = new Set<Signal>();
  for (const field of fieldsOf(firstBelow(request, TO_ITEMS) ?? NOTHING)) {
    if (IS_SIGN_OF[sentAs](field)) return undefined;
    for (const signal of SIGNALS) if (IS_SIGN_OF[signal](field)) seen.add(signal);
  }
  return [...seen][0];
}

/** Zipkin's list has spans where OTLP has resources: two ids, then a timestamp that no resource has. */
export function isZipkinList(request: Uint8Array): boolean {
  let ids = 0;
  for (const { tag, content } of fieldsOf(firstBelow(request, [[REQUEST.resources]]) ?? NOTHING)) {
    if (
      (tag === ZIPKIN_SPAN.traceId && [8, 16].includes(content.length)) ||
      (tag === ZIPKIN_SPAN.id && content.length === 8)
    )
      ids++;
    if (tag === ZIPKIN_SPAN.timestamp) return ids === 2;
  }
  return false;
}

/** Names the first field that OTLP does not have. For a request that gave no items. */
export function unknownFieldIn(message: Uint8Array, depth = 0): string | undefined {
  const level = KNOWN_TAGS[depth];
  if (!level) return undefined;
  for (const { tag, content } of fieldsOf(message)) {
    if (!level.tags.includes(tag)) return `${level.name} has the protobuf field ${tag >>> 3}, which is not OTLP's`;
    const stray = TO_ITEMS[depth]?.includes(tag) ? unknownFieldIn(content, depth + 1) : undefined;
    if (stray) return stray;
  }
  return undefined;
}
