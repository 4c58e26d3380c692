import { describe, expect, test } from 'vitest';
import { Shop } from '../../../electron/features/demo/shop/shop';
import { getAttribute, serviceName } from '../../../electron/otlp/attributes';
import { forEachItem, groupsOf } from '../../../electron/otlp/batch';
import { isValueMap } from '../../../electron/otlp/values';

const START_MS = 1_800_000_000_000;

/** Five minutes of the shop, taken in steps. */
function run(seed, stepMs = 60_000) {
  const shop = new Shop(seed, START_MS);
  const seen: any = { traces: [], logs: [], metrics: [] };
  for (let nowMs = START_MS + stepMs; nowMs <= START_MS + 300_000; nowMs += stepMs) {
    for (const batch of shop.advanceTo(nowMs)) {
      forEachItem(groupsOf(batch), (item, resource) =>
        seen[batch.signal].push({
          ...item,
          resource,
          service: serviceName(resource),
          sentAt: BigInt(nowMs) * 10n ** 6n,
        }),
      );
    }
  }
  return seen;
}

const { traces: spans, logs, metrics } = run('lamps');
const spansById = new Map<string, any>(spans.map((span) => [span.traceId + span.spanId, span]));
const spanOf = ({ traceId, spanId }) => spansById.get(traceId + spanId);
const ids = (list) => list.map((span) => span.spanId).sort();
const sum = (counts) => counts.reduce((total, count) => total + count, 0n);
const pointsOf = (name) => metrics.filter((metric) => metric.name === name).flatMap(({ data }) => data.points);

describe('the demo shop', () => {
  test('depends on its seed, and not on how often it is asked', () => {
    expect(ids(run('lamps', 2500).traces)).toEqual(ids(spans));
    expect(ids(run('other').traces)).not.toEqual(ids(spans));
  });

  test('has seven services, all labelled as demo', () => {
    const items = [...spans, ...logs, ...metrics];
    expect(new Set(items.map((item) => item.service)).size).toBe(7);
    expect(items.every((item) => getAttribute(item.resource.attributes, 'spanlight.demo'))).toBe(true);
  });

  test('sends whole traces, with children inside their parents and nothing from the future', () => {
    expect(spansById.size).toBe(spans.length);
    const misplaced = spans.filter((span) => {
      const parent = span.parentSpanId ? spanOf({ ...span, spanId: span.parentSpanId }) : span;
      return (
        !parent || span.startTime < parent.startTime || span.endTime > parent.endTime || span.endTime > span.sentAt
      );
    });
    expect(misplaced).toEqual([]);
  });

  test('links each consumer to the producer in another trace', () => {
    const consumers = spans.filter((span) => span.name === 'process orders');
    expect(consumers.length).toBeGreaterThan(50);
    for (const { links, traceId } of consumers) {
      expect(spanOf(links[0]).name).toBe('send orders');
      expect(links[0].traceId).not.toBe(traceId);
    }
  });

  test('has health checks, and exceptions with stack traces', () => {
    expect(spans.some((span) => getAttribute(span.attributes, 'http.route') === '/health')).toBe(true);
    const raised = spans.filter((span) => span.events.some((event) => event.name === 'exception'));
    expect(new Set(raised.map((span) => span.service)).size).toBe(4);
    for (const { statusCode, events } of raised) {
      expect(statusCode).toBe(2);
      expect(getAttribute(events.at(-1).attributes, 'exception.stacktrace')).toContain('\n');
    }
  });

  test('writes logs of four severities, some as maps, each in a span of its service', () => {
    expect(new Set(logs.map((log) => log.severityNumber))).toEqual(new Set([5, 9, 13, 17]));
    expect(logs.some((log) => isValueMap(log.body))).toBe(true);
    expect(logs.filter((log) => spanOf(log)?.service !== log.service)).toEqual([]);
  });

  test.each(['gauge', 'sum', 'histogram', 'exponentialHistogram'])('has a %s with exemplars of its spans', (type) => {
    const exemplars = metrics
      .filter(({ data, sentAt }) => data.type === type && sentAt < metrics.at(-1).sentAt)
      .flatMap(({ data }) => data.points.flatMap((point) => point.exemplars));
    expect(exemplars.length).toBeGreaterThan(10);
    expect(exemplars.filter((exemplar) => !spanOf(exemplar))).toEqual([]);
  });

  test('reports metrics that agree with its spans', () => {
    const last = pointsOf('http.server.request.duration').findLast(
      (point) => getAttribute(point.attributes, 'http.route') === '/search',
    );
    const searches = spans.filter((span) => span.name === 'GET /search');
    expect(last.count).toBe(BigInt(searches.length));
    expect(sum(last.bucketCounts)).toBe(last.count);
    expect(last.sum).toBeCloseTo(Number(sum(searches.map((span) => span.endTime - span.startTime))) / 1e9);

    for (const { positive, scale, count, min, max } of pointsOf('db.client.operation.duration')) {
      const bound = (index) => 2 ** (index / 2 ** scale);
      expect(sum(positive.bucketCounts)).toBe(count);
      expect(min).toBeGreaterThan(bound(positive.offset));
      expect(max).toBeLessThanOrEqual(bound(positive.offset + positive.bucketCounts.length));
    }
    expect(pointsOf('shop.payment.amount').at(-1).quantiles).toHaveLength(3);
  });
});
