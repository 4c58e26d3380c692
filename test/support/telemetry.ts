/** Short ways to make telemetry, and to compare it whatever its grouping and order. */
import { toAttributes } from '../../electron/otlp/attributes';
import { batchOf, groupsOf } from '../../electron/otlp/batch';
import { newLogRecord, newResource, newScope, newSpan } from '../../electron/otlp/create';
import type { Batch, LogRecord, Metric, Scope, Signal, Span, Value } from '../../electron/otlp/model';

export const START = 1_700_000_000_000_000_000n;
export const MS = 1_000_000n;

export const traceId = (n: number) => n.toString(16).padStart(32, '0');
export const spanId = (n: number) => n.toString(16).padStart(16, '0');

export type Fields<T> = Partial<T> & { attrs?: Record<string, Value> };
let lastId = 0x1000;

/** A root span of 1 ms in a trace of its own, unless the fields say otherwise. */
export function span({ attrs = {}, ...fields }: Fields<Span> = {}): Span {
  const ids = { traceId: traceId(++lastId), spanId: spanId(lastId) };
  const startTime = fields.startTime ?? START;
  return {
    ...newSpan(),
    ...ids,
    name: 'span',
    startTime,
    endTime: startTime + MS,
    attributes: toAttributes(attrs),
    ...fields,
  };
}

export function log({ attrs = {}, ...fields }: Fields<LogRecord> = {}): LogRecord {
  return { ...newLogRecord(), time: START, body: 'log', attributes: toAttributes(attrs), ...fields };
}

/** One resource, with one scope. */
export function batch(
  signal: Signal,
  items: unknown[],
  resource: Record<string, Value> = {},
  { attrs = {}, ...scope }: Fields<Scope> = {},
): any {
  const scopes = [
    { scope: { ...newScope(), attributes: toAttributes(attrs), ...scope }, schemaUrl: '', items: items as any },
  ];
  return batchOf(signal, [
    { resource: { ...newResource(), attributes: toAttributes(resource) }, schemaUrl: '', scopes },
  ]);
}

function request<T>(signal: Signal) {
  return (items: T[], resource: Record<string, Value> = { 'service.name': 'test' }, scope: Fields<Scope> = {}): Batch =>
    batch(signal, items, resource, scope);
}

export const traces = request<Span>('traces');
export const logs = request<LogRecord>('logs');
export const metrics = request<Metric>('metrics');

export function itemsIn<T = any>(batches: Batch[]): T[] {
  return batches.flatMap(groupsOf).flatMap(({ scopes }) => scopes.flatMap(({ items }) => items as T[]));
}

/** A processor that drops everything gives no batch. */
export const itemsOf = (...batches: (Batch | undefined)[]) => itemsIn(batches.flatMap((one) => one ?? []));

export const attributesOf = ({ attributes }) => Object.fromEntries(attributes.map(({ key, value }) => [key, value]));

/** A sorted line for each span, log record and point, with all that surrounds it. */
export function flatten(batches: Batch[]): string[] {
  const lines = batches
    .flatMap(groupsOf)
    .flatMap(({ scopes, ...resource }) =>
      scopes.flatMap(({ items, ...scope }) =>
        items
          .flatMap((item: any) =>
            item.data?.points.length
              ? item.data.points.map((points: unknown) => ({ ...item, data: { ...item.data, points } }))
              : item,
          )
          .map((item) => exactText([resource, scope, item])),
      ),
    );
  // A metric that has no points says the same however often it is sent.
  return lines.filter((line, index) => !line.includes('points:[]') || lines.indexOf(line) === index).sort();
}

function exactText(part: any): string {
  if (typeof part === 'bigint') return `${part}n`;
  if (typeof part === 'number') return Object.is(part, -0) ? '-0' : String(part);
  if (typeof part !== 'object' || part === null) return JSON.stringify(part);
  if (part instanceof Uint8Array) return `<${Buffer.from(part).toString('hex')}>`;
  if (Array.isArray(part)) return `[${part.map(exactText)}]`;
  return `{${Object.keys(part)
    .sort()
    .map((key) => `${key}:${exactText(part[key])}`)}}`;
}
