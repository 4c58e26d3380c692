import type { Batch, Span, Value } from '../../../electron/otlp/model';
import { MS, span, spanId, START, traceId, traces } from '../../support/telemetry';

type Attrs = Record<string, Value>;

/** Mulberry32. */
export function seeded(seed: number) {
  return () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), 1 | seed);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

/** A request to `shop`, which makes queries and then calls `stock`. */
export interface Order {
  index: number;
  root: Attrs;
  query: Attrs;
  /** The resource of `stock`. */
  stock: Attrs;
  queries: number;
  queryMs: number;
  stockMs: number;
  hasFailed: boolean;
}

/** Orders full of ids and noise, none of which bears on time or failure until `plant` makes it so. */
export function orders(seed: number, count: number, plant: (order: Order, random: () => number) => unknown = () => {}) {
  const random = seeded(seed);
  const pick = (choices: number) => Math.floor(random() * choices);
  return Array.from({ length: count }, (_, index) => {
    const noise = Array.from({ length: 8 }, (_, key) => [`noise.${key}`, `v${pick(2 + key * key)}`]);
    const order: Order = {
      index,
      root: {
        ...Object.fromEntries(noise),
        'request.id': `r${seed}-${index}`,
        'order.id': BigInt(1000 + index),
        ticket: BigInt(index),
        customer: `c${pick(20)}`,
        'cart.items': BigInt(1 + pick(100)),
        weight: random() * 10,
      },
      query: { 'db.shard': `s${pick(8)}` },
      stock: { 'service.version': `1.${pick(5)}` },
      queries: 1,
      queryMs: 5 + pick(10),
      stockMs: 10 + pick(20),
      hasFailed: false,
    };
    plant(order, random);
    return order;
  });
}

export const idOf = ({ index }: Order) => traceId(index + 1);
export const startOf = (index: number) => START + BigInt(index) * 1000n * MS;
export const durationMsOf = ({ queries, queryMs, stockMs }: Order) => queries * queryMs + stockMs + 2;

export function batchesOf(all: Order[]): Batch[] {
  const shop: Span[] = [];
  const stock = new Map<string, { resource: Attrs; spans: Span[] }>();
  for (const order of all) {
    const { queries, queryMs, stockMs } = order;
    const part = (fromMs: number, ms: number, fields: Parameters<typeof span>[0]) => {
      const startTime = startOf(order.index) + BigInt(fromMs) * MS;
      return span({
        traceId: idOf(order),
        parentSpanId: spanId(1),
        startTime,
        endTime: startTime + BigInt(ms) * MS,
        ...fields,
      });
    };
    const root = { name: 'POST /orders', spanId: spanId(1), parentSpanId: '', statusCode: order.hasFailed ? 2 : 0 };
    shop.push(part(0, durationMsOf(order), { ...root, attrs: order.root }));
    for (let n = 0; n < queries; n++) shop.push(part(1 + n * queryMs, queryMs, { name: 'SELECT', attrs: order.query }));
    const key = JSON.stringify(order.stock);
    if (!stock.has(key)) stock.set(key, { resource: { 'service.name': 'stock', ...order.stock }, spans: [] });
    stock.get(key)!.spans.push(part(1 + queries * queryMs, stockMs, { name: 'reserve' }));
  }
  return [
    traces(shop, { 'service.name': 'shop' }),
    ...[...stock.values()].map(({ spans, resource }) => traces(spans, resource)),
  ];
}
