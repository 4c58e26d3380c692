import { SPAN_ID_BYTES, TRACE_ID_BYTES } from '../../../../otlp/ids';
import { SPAN_KINDS, type Span, type SpanEvent } from '../../../../otlp/model';
import { parseTraceState } from '../../sampling/trace-state';
import { fail } from '../error';
import { asString } from '../values';
import { attributedFields, idFields, intField, listField, partField, signed32, textField, timeFields } from './fields';
import type { Field, Fields } from './fields';

function kindField(spell: (kind: string) => string): Field<Span> {
  const names = SPAN_KINDS.map(spell);
  return {
    get: (span) => names[span.kind] ?? '',
    set(span, value) {
      const kind = names.indexOf(asString(value));
      span.kind = kind >= 0 ? kind : fail(`a span's kind is one of ${names.join(', ')}`);
    },
  };
}

const NO_EVENT_INDEX = 'event_index is never set';

export const spanEventFields: Fields<SpanEvent> = {
  ...attributedFields,
  ...timeFields('time', 'time'),
  name: textField('name'),
  event_index: { get: () => fail(NO_EVENT_INDEX), fault: NO_EVENT_INDEX },
};

const flagBits = (value: bigint): number =>
  BigInt.asUintN(32, value) === value ? Number(value) : fail("a span's flags are 32 bits");

export const spanFields: Fields<Span> = {
  ...attributedFields,
  ...idFields('trace_id', 'traceId', TRACE_ID_BYTES),
  ...idFields('span_id', 'spanId', SPAN_ID_BYTES),
  trace_state: textField('traceState'),
  flags: intField('flags', flagBits),
  ...idFields('parent_span_id', 'parentSpanId', SPAN_ID_BYTES),
  ...timeFields('start_time', 'startTime'),
  ...timeFields('end_time', 'endTime'),
  name: textField('name'),
  kind: intField('kind', signed32),
  'kind.string': kindField((kind) => kind.charAt(0).toUpperCase() + kind.slice(1)),
  'kind.deprecated_string': kindField((kind) => `SPAN_KIND_${kind.toUpperCase()}`),
  status: partField(
    'a status',
    ({ statusCode, statusMessage }: Span) => ({ statusCode, statusMessage }),
    (span, status) => Object.assign(span, status),
  ),
  'status.code': intField('statusCode', signed32),
  'status.message': textField('statusMessage'),
  events: listField('events'),
  dropped_events_count: intField('droppedEventsCount'),
  links: listField('links'),
  dropped_links_count: intField('droppedLinksCount'),
};

/** `trace_state["key"]`: one member of the W3C list. A member that is set moves to the front, as W3C asks. */
export function traceStateMember(key: string): Field<Span> {
  return {
    get: (span) => parseTraceState(span.traceState)?.get(key) ?? '',
    set(span, value) {
      const member = `${key}=${asString(value)}`;
      if (parseTraceState(member)?.get(key) !== value) fail('that is not a valid member of a trace state');
      const others = [...(parseTraceState(span.traceState) ?? [])].filter(([name]) => name !== key);
      span.traceState = [member, ...others.map((other) => other.join('='))].join(',');
    },
  };
}
