import { afterAll, beforeAll } from 'vitest';
import type { FindingsResponse } from '../../../electron/features/findings/contract';
import { toAttributes } from '../../../electron/otlp/attributes';
import type { Batch, Metric, Span, Value } from '../../../electron/otlp/model';
import { openEngine } from '../../support/engine';
import type { TestEngine } from '../../support/engine';
import { gauge as gaugeOf, numberPoint } from '../../support/metric-points';
import { MS, span, traces } from '../../support/telemetry';

export const [INTERNAL, SERVER, CLIENT, PRODUCER, CONSUMER] = [1, 2, 3, 4, 5];

type Fields = Parameters<typeof span>[0];

export const childOf = (parent: Span, fields: Fields = {}) =>
  span({ traceId: parent.traceId, parentSpanId: parent.spanId, startTime: parent.startTime + MS, ...fields });

export const from = (service: string, ...spans: Span[]) => traces(spans, { 'service.name': service });

export const times = <T>(length: number, make: (index: number) => T) =>
  Array.from({ length }, (_, index) => make(index));

export function gauge(name: string, series: Record<string, Value>[]): Metric {
  const points = series.map((attrs) => numberPoint(0, 1, 1, { attributes: toAttributes(attrs) }));
  return gaugeOf(name, points);
}

/** One engine for a test file. `find` sends to an empty session, and gives all that the rules find there. */
export function sharedEngine() {
  let engine: TestEngine;
  beforeAll(async () => void (engine = await openEngine()));
  afterAll(() => engine.stop());
  const read = (params = {}) => engine.get<FindingsResponse>('/api/findings', params);
  async function find(...batches: Batch[]) {
    await engine.call('POST', '/api/sessions', {});
    await engine.send(...batches);
    return (await read()).findings;
  }
  return { engine: () => engine, read, find };
}
