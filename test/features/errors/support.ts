import type { ErrorGroup } from '../../../electron/features/errors/contract';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Span } from '../../../electron/otlp/model';
import type { Client } from '../../support/client';
import { log, MS, span, START } from '../../support/telemetry';

export const at = (ms: number) => START + BigInt(ms) * MS;

export interface Thrown {
  type: string;
  message: string;
  stack?: string;
}

/** As Node prints it, with a library's frame above the app's. */
export function thrown(type: string, message: string, frame = 'charge (/app/pay.js:12:9)'): Required<Thrown> {
  const frames = ['check (/app/node_modules/assert/index.js:3:1)', frame, 'handle (/app/server.js:40:5)'];
  return { type, message, stack: [`${type}: ${message}`, ...frames.map((each) => `    at ${each}`)].join('\n') };
}

export const attrsOf = ({ type, message, stack }: Thrown) => ({
  'exception.type': type,
  'exception.message': message,
  ...(stack && { 'exception.stacktrace': stack }),
});

export const event = (exception: Thrown, ms = 10) => ({
  name: 'exception',
  time: at(ms),
  attributes: toAttributes(attrsOf(exception)),
  droppedAttributesCount: 0,
});

type SpanFields = Parameters<typeof span>[0];

export const request = (fields: SpanFields = {}) => span({ name: 'GET /pay', kind: 2, endTime: at(100), ...fields });

export const childOf = (parent: Span, fields: SpanFields = {}) =>
  span({ traceId: parent.traceId, parentSpanId: parent.spanId, kind: 1, endTime: at(50), ...fields });

export const logIn = ({ traceId, spanId }: Span, exception: Thrown, fields: Parameters<typeof log>[0] = {}) =>
  log({
    traceId,
    spanId,
    time: at(11),
    severityNumber: 17,
    body: 'request failed',
    attrs: attrsOf(exception),
    ...fields,
  });

export const groupsOf = async (app: Client, params: Record<string, string | number> = {}): Promise<ErrorGroup[]> =>
  (await app.get('/api/errors', params)).groups;

/** A line for each group, in the order of the answer. */
export const errorsOf = async (app: Client, params?: Record<string, string | number>) =>
  (await groupsOf(app, params)).map(({ count, type, message }) => `${count} ${type}: ${message}`);
