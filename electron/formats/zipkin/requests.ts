/** The bodies of `POST /api/v2/spans`. */
import { toHex } from '../../otlp/bytes';
import { DecodeError } from '../../otlp/errors';
import { parseExactJson } from '../../otlp/json/parse-exact';
import type { Attribute, Value } from '../../otlp/model';
import { WireReader } from '../../otlp/protobuf/wire-reader';
import { groupSpans } from '../placed-spans';
import { bool, element, hex, int64, message, readShape, text } from '../protobuf-shapes';
import type { FieldReader, JsonObject, Shape } from '../protobuf-shapes';
import { readEach, type SpanReading } from '../read-each';
import { ANNOTATION, ENDPOINT, SPAN, SPAN_LIST, TAG_ENTRY } from './fields';
import { readZipkinSpan } from './read';
import { pairSharedSpans } from './shared-spans';
import { ZIPKIN_KINDS } from './write';

const micros: FieldReader = (reader) => String(reader.fixed64());

function ipv6(reader: WireReader): string {
  const groups = toHex(reader.bytes().subarray(0, 17)).match(/.{1,4}/g) ?? [];
  const url = `http://[${groups.join(':')}]`;
  return URL.canParse(url) ? new URL(url).hostname.slice(1, -1) : '';
}

const endpoint = message({
  [ENDPOINT.serviceName]: ['serviceName', text],
  [ENDPOINT.ipv4]: ['ipv4', (reader) => reader.bytes().subarray(0, 4).join('.')],
  [ENDPOINT.ipv6]: ['ipv6', ipv6],
  [ENDPOINT.port]: ['port', int64],
});

const SPAN_SHAPE: Shape = {
  [SPAN.traceId]: ['traceId', hex],
  [SPAN.parentId]: ['parentId', hex],
  [SPAN.id]: ['id', hex],
  [SPAN.kind]: ['kind', (reader) => ZIPKIN_KINDS[reader.int32() - 1]],
  [SPAN.name]: ['name', text],
  [SPAN.timestamp]: ['timestamp', micros],
  [SPAN.duration]: ['duration', int64],
  [SPAN.localEndpoint]: ['localEndpoint', endpoint],
  [SPAN.remoteEndpoint]: ['remoteEndpoint', endpoint],
  [SPAN.annotations]: [
    'annotations',
    element({ [ANNOTATION.timestamp]: ['timestamp', micros], [ANNOTATION.value]: ['value', text] }),
    'list',
  ],
  [SPAN.tags]: ['tags', element({ [TAG_ENTRY.key]: ['key', text], [TAG_ENTRY.value]: ['value', text] }), 'list'],
  [SPAN.shared]: ['shared', bool],
};

function readSpanMessage(reader: WireReader): JsonObject {
  const span = readShape(reader, SPAN_SHAPE);
  const tags = (span.tags ?? []) as { key?: string; value?: string }[];
  return { ...span, tags: Object.fromEntries(tags.map(({ key = '', value = '' }) => [key, value])) };
}

function spansIn(body: Uint8Array, encoding: 'json' | 'proto'): unknown {
  if (body.length === 0) return [];
  if (encoding === 'json') return parseExactJson(new TextDecoder().decode(body));
  return readShape(new WireReader(body), { [SPAN_LIST.spans]: ['spans', readSpanMessage, 'records'] }).spans ?? [];
}

function typedValue(tag: Value): Value {
  if (typeof tag !== 'string') return tag;
  if (tag === 'true' || tag === 'false') return tag === 'true';
  if (/^-?\d{1,19}$/.test(tag)) return BigInt.asIntN(64, BigInt(tag)) === BigInt(tag) ? BigInt(tag) : tag;
  return /^-?\d+\.\d+$/.test(tag) ? Number(tag) : tag;
}

/** Zipkin's tags are all text: `typesTags` turns those that spell a number or a boolean into one. Throws DecodeError. */
export function readZipkinRequest(body: Uint8Array, encoding: 'json' | 'proto', typesTags = false): SpanReading {
  const list = spansIn(body, encoding);
  if (!Array.isArray(list)) throw new DecodeError('the body is not a list of Zipkin spans');
  const { spans, problem } = readEach(list, readZipkinSpan);
  pairSharedSpans(spans);
  const typed = ({ key, value }: Attribute): Attribute => ({ key, value: typedValue(value) });
  if (typesTags) for (const { span } of spans) span.attributes = span.attributes.map(typed);
  return { batch: groupSpans(spans), problem };
}
