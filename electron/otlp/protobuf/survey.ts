/** A request does not name its signal, and unknown fields are skipped, so these look at what it really holds. */
import { DecodeError } from '../errors';
import { SIGNALS } from '../model';
import type { Signal } from '../model';
import { LIBRARY_GROUP_TAG } from './read-common';
import { WireReader } from './wire-reader';

const [FIELD_1, FIELD_2, FIELD_3] = [0o12, 0o22, 0o32];
const TO_ITEMS = [[FIELD_1], [FIELD_2, LIBRARY_GROUP_TAG], [FIELD_2]];

/** Each kind of item has tags that the other two lack. */
export const LOG_TAGS = [0o11, 0o20, 0o62, 0o70, 0o105, 0o131];
export const SPAN_TAGS = [0o42, 0o60, 0o71, 0o101, 0o152, 0o172, 0o205];

const GROUP_TAGS = [FIELD_1, FIELD_2, FIELD_3];
const METRIC_DATA_TAGS = [0o52, 0o72, 0o112, 0o122, 0o132];
const KNOWN_TAGS = [
  { name: 'the request', tags: [FIELD_1] },
  { name: 'a resource', tags: [...GROUP_TAGS, LIBRARY_GROUP_TAG] },
  { name: 'a scope', tags: GROUP_TAGS },
  { name: 'a metric', tags: [...GROUP_TAGS, ...METRIC_DATA_TAGS, 0o142] },
];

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
      const hasLength = (tag & 7) === 2;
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
  metrics: ({ tag, content }) => tag === FIELD_1 && isName(content),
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
  for (const { tag, content } of fieldsOf(firstBelow(request, [[FIELD_1]]) ?? NOTHING)) {
    if ((tag === FIELD_1 && [8, 16].includes(content.length)) || (tag === FIELD_3 && content.length === 8)) ids++;
    if (tag === 0o61) return ids === 2;
  }
  return false;
}

/** Names the first field that OTLP does not have. For a request that gave no items. */
export function strayFieldIn(message: Uint8Array, depth = 0): string | undefined {
  const level = KNOWN_TAGS[depth];
  if (!level) return undefined;
  for (const { tag, content } of fieldsOf(message)) {
    if (!level.tags.includes(tag)) return `${level.name} has the protobuf field ${tag >>> 3}, which is not OTLP's`;
    const stray = TO_ITEMS[depth]?.includes(tag) ? strayFieldIn(content, depth + 1) : undefined;
    if (stray) return stray;
  }
  return undefined;
}
