import { untypedValue } from '../../../electron/formats/untyped-json';
import type { Span, Value } from '../../../electron/otlp/model';
import { MS, span, spanId, START, traceId } from '../../support/telemetry';

export const TRACE = traceId(0xc0ffee);
export const json = JSON.stringify;
/** As a map or an array, rather than JSON text. */
export const structured = (value: unknown) => untypedValue(value);

export const text = (content: string) => ({ type: 'text', content });
export const said = (role: string, content: string) => ({ role, parts: [text(content)] });

type Placing = Partial<Span> & { under?: number; atMs?: number; forMs?: number };

/** Span `id` of the trace. By default it starts at 10 ms times its id, and lasts 5 ms. */
export function numberedSpan(id: number, attrs: Record<string, Value>, placing: Placing = {}) {
  const { under, atMs = id * 10, forMs = 5, ...fields } = placing;
  const startTime = START + BigInt(atMs) * MS;
  const times = { startTime, endTime: startTime + BigInt(forMs) * MS };
  const parentSpanId = under ? spanId(under) : '';
  return span({ traceId: TRACE, spanId: spanId(id), parentSpanId, ...times, attrs, ...fields });
}

export const chat = (input?: number, output?: number, more: Record<string, Value> = {}) => ({
  'gen_ai.operation.name': 'chat',
  'gen_ai.request.model': 'small',
  ...(input && { 'gen_ai.usage.input_tokens': BigInt(input) }),
  ...(output && { 'gen_ai.usage.output_tokens': BigInt(output) }),
  ...more,
});
