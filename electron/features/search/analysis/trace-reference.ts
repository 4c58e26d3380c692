/** Reads the trace that a pasted id or propagation header names. */
import { padSpanId, padTraceId } from '../../../otlp/ids';

export interface TraceReference {
  /** 32 lower-case hex digits. */
  traceId: string;
  spanId?: string;
}

const TRACE = '(?<trace>[0-9a-f]{32}|[0-9a-f]{16})';
const SPAN = '(?<span>[0-9a-f]{16})';
const COLON = '(?::|%3a)';
const X_RAY_ROOT = '1-(?<epoch>[0-9a-f]{8})-(?<trace>[0-9a-f]{24})';
const X_RAY_FIELD = `\\w+=[^;\\s"']*`;

const HEADERS: [name: string, value: string][] = [
  ['traceparent', `[0-9a-f]{2}-(?<trace>[0-9a-f]{32})-${SPAN}-[0-9a-f]{2}(?:-\\S*)?`],
  ['b3', `${TRACE}-${SPAN}(?:-[01d](?:-[0-9a-f]{16})?)?`],
  ['x-b3-traceid', `(?:0x)?${TRACE}`],
  ['uber-trace-id', `(?<trace>[0-9a-f]{1,32})${COLON}(?<span>[0-9a-f]{1,16})${COLON}[0-9a-f]+${COLON}[0-9a-f]{1,2}`],
  ['x-amzn-trace-id', `(?:${X_RAY_FIELD}; ?)*root=${X_RAY_ROOT}(?:; ?parent=${SPAN})?(?:; ?${X_RAY_FIELD})*`],
  ['x-amzn-trace-id', X_RAY_ROOT],
];

/** With its name, a header may stand anywhere: in a request dump, a curl command or JSON. */
const named = (name: string, value: string): RegExp =>
  new RegExp(`(?:^|[\\s"'{])${name}["']?\\s*:\\s*["']?${value}(?![\\w-])`, 'i');

const FORMS = HEADERS.flatMap(([name, value]) => [named(name, value), new RegExp(`^["']?${value}["']?$`, 'i')]);
const B3_SPAN = named('x-b3-spanid', SPAN);

export function traceReferenceIn(text: string): TraceReference | undefined {
  const found = FORMS.map((form) => form.exec(text.trim())?.groups).find(Boolean);
  const { epoch = '', trace = '', span = B3_SPAN.exec(text)?.groups?.span } = found ?? {};
  if (/^0*$/.test(epoch + trace)) return undefined;
  return { traceId: padTraceId(epoch + trace), spanId: span === undefined ? undefined : padSpanId(span) };
}
