import { expect, test } from 'vitest';
import { traceReferenceIn } from '../../../electron/features/search/analysis/trace-reference';

const TRACE = '5e1f00aa0123456789abcdef01234567';
const SHORT = '89abcdef01234567';
const SPAN = '00c0ffee00c0ffee';

test.each([
  [` ${TRACE.toUpperCase()}\n`, TRACE, undefined],
  [SHORT, `0000000000000000${SHORT}`, undefined],
  [`00-${TRACE}-${SPAN}-01`, TRACE, SPAN],
  [`Traceparent: 00-${TRACE}-${SPAN}-00`, TRACE, SPAN],
  [`curl -H 'traceparent: 00-${TRACE}-${SPAN}-01' localhost`, TRACE, SPAN],
  [`{"traceparent":"00-${TRACE}-${SPAN}-01"}`, TRACE, SPAN],
  [`b3: ${TRACE}-${SPAN}-1-${SHORT}`, TRACE, SPAN],
  [`${SHORT}-${SPAN}`, `0000000000000000${SHORT}`, SPAN],
  [`X-B3-ParentSpanId: ${SHORT}\r\nX-B3-SpanId: ${SPAN}\r\nX-B3-TraceId: ${TRACE}\r\nX-B3-Sampled: 1`, TRACE, SPAN],
  [`uber-trace-id: ${TRACE}:c0ffee00c0ffee:0:1`, TRACE, SPAN],
  [`abc%3A${SPAN}%3A0%3A1`, 'abc'.padStart(32, '0'), SPAN],
  [`X-Amzn-Trace-Id: Root=1-5e1f00aa-0123456789abcdef01234567;Parent=${SPAN};Sampled=1`, TRACE, SPAN],
  ['Self=1-11111111-222222222222222222222222;Root=1-5e1f00aa-0123456789abcdef01234567', TRACE, undefined],
  ['1-5e1f00aa-0123456789abcdef01234567', TRACE, undefined],
])('%j names a trace', (text, traceId, spanId) => {
  expect(traceReferenceIn(text)).toEqual({ traceId, spanId });
});

test.each([
  'timeout',
  'b3: 0',
  '0'.repeat(32),
  `${TRACE}0`,
  `trace_id=${TRACE}`,
  `status=error ${TRACE}`,
  `traceparent=00-${TRACE}-${SPAN}-01`,
])('%j is an ordinary search', (text) => {
  expect(traceReferenceIn(text)).toBeUndefined();
});
