/** Placing an order, which crosses every service, and the restock job that now and then gets in its way. */
import { getCart } from './browsing';
import type { Visit } from './browsing';
import { callCatalog, callHttp, callOutside, publish, redis, sql } from './calls';
import { GATEWAY_DOWN, LOCK_TIMEOUT, MISSING_POSTCODE } from './failures';
import type { Operation } from './operation';
import type { Random } from './random';

const GATEWAY = 'https://cards.example/v1/authorizations';
const LOCK_TIMEOUT_MS = 900;

interface Order {
  id: string;
  total: number;
  items: bigint;
}

function reserveStock(checkout: Operation, isStockLocked: boolean): boolean {
  const waitMs = isStockLocked ? checkout.random.around(650, 0.5) : checkout.random.around(16);
  return callCatalog(checkout, 'ReserveStock', (catalog) => {
    const text = 'UPDATE stock SET available = available - $2 WHERE sku = $1 AND available >= $2';
    const update = sql(catalog, 'stock', text, (query) => {
      query.work(Math.min(waitMs, LOCK_TIMEOUT_MS), 0);
      if (waitMs > LOCK_TIMEOUT_MS) query.set({ 'db.response.status_code': '55P03' }).fail('55P03', 'lock timeout');
    });
    if (update.hasFailed) catalog.raise(LOCK_TIMEOUT);
    else if (isStockLocked) catalog.log('warn', `Waited ${Math.round(waitMs)} ms for a lock on table stock`);
  });
}

function quoteShipping(checkout: Operation): void {
  callHttp(checkout, { service: 'shipping', method: 'POST', route: '/quotes' }, (shipping) => {
    redis(shipping.work(3), 'GET rates:eu');
    callOutside(shipping, 'https://parcels.example/v2/rates', 42);
  });
}

function charge(checkout: Operation, order: Order): number {
  return callHttp(checkout, { service: 'payments', method: 'POST', route: '/charges' }, (payments) => {
    const { random } = payments;
    payments.child('internal', 'score fraud risk', (scoring) => {
      sql(scoring, 'charges', 'SELECT count(*) FROM charges WHERE card_hash = $1 AND created > $2', 8);
      scoring.work(18).set({ 'shop.fraud.score': random.integer(1, 40) / 100 });
    });
    if (random.chance(0.22)) {
      callOutside(payments, GATEWAY, 55, 503);
      payments.log('warn', 'Card gateway answered 503; trying again', { 'shop.order.id': order.id });
      payments.event('retry', { attempt: 2n, 'backoff.ms': 25n });
      payments.work(25, 0);
      if (random.chance(0.4)) {
        callOutside(payments, GATEWAY, 55, 503);
        payments.raise(GATEWAY_DOWN);
        return 502;
      }
    }
    callOutside(payments, GATEWAY, 85);
    sql(payments, 'charges', 'INSERT INTO charges (order_id, amount_cents, card_hash) VALUES ($1, $2, $3)', 7);
    payments.measure('shop.payment.amount', order.total);
    payments.log('info', `Charged ${order.total.toFixed(2)} EUR for order ${order.id}`, { 'shop.order.id': order.id });
    return 201;
  });
}

function ship(shipping: Operation, order: Order): void {
  shipping.set({ 'shop.order.id': order.id }).work(4);
  if (shipping.random.chance(0.06)) return shipping.raise(MISSING_POSTCODE);
  callOutside(shipping, 'https://parcels.example/v2/labels', 110, 201);
  sql(shipping, 'shipments', 'INSERT INTO shipments (order_id, label_url) VALUES ($1, $2)', 6);
  shipping.log('info', `Label printed for order ${order.id}`, { 'shop.order.id': order.id });
}

function takeOrder(checkout: Operation, order: Order, isStockLocked: boolean): string {
  let isReserved = false;
  getCart(checkout);
  checkout.parallel(
    () => (isReserved = reserveStock(checkout, isStockLocked)),
    () => quoteShipping(checkout),
  );
  if (!isReserved) return 'stock_unavailable';
  if (charge(checkout, order) >= 400) return 'payment_failed';
  sql(checkout, 'orders', 'INSERT INTO orders (id, total_cents, state) VALUES ($1, $2, $3)', 9);
  publish(checkout, 'orders', 'shipping', (shipping) => ship(shipping, order));
  return 'placed';
}

export function placeOrder(random: Random, isStockLocked: boolean): Visit {
  const order: Order = {
    id: `ord-${random.hex(3)}`,
    total: Math.round(random.around(6400, 0.6)) / 100,
    items: BigInt(random.integer(1, 4)),
  };
  return {
    route: { service: 'storefront', method: 'POST', route: '/checkout' },
    handle: (page) =>
      callHttp(page.work(3), { service: 'checkout', method: 'POST', route: '/orders' }, (checkout) => {
        checkout.set({ 'shop.order.id': order.id, 'shop.order.total': order.total, 'shop.order.items': order.items });
        const outcome = takeOrder(checkout, order, isStockLocked);
        checkout.measure('shop.orders', 1n, { 'shop.order.outcome': outcome });
        checkout.log(outcome === 'placed' ? 'info' : 'error', { event: 'checkout', outcome, ...order });
        return outcome === 'placed' ? 201 : 503;
      }),
  };
}

export function restock(job: Operation, durationMs: number): void {
  job.log('info', 'Restock started; table stock is locked until it ends');
  const text = 'UPDATE stock SET available = available + d.units FROM deliveries d WHERE d.sku = stock.sku';
  sql(job, 'stock', text, (query) => query.work(durationMs, 0));
  job.log('warn', { event: 'slow query', table: 'stock', seconds: Math.round(job.seconds) });
}
