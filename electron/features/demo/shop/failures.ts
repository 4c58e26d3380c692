/** What goes wrong in the shop, each with a stack trace in the style of its service's language. */
import type { Failure } from './operation';

function failure(type: string, message: string, lines: (headline: string) => string[]): Failure {
  return { type, message, stacktrace: lines(`${type}: ${message}`).join('\n') };
}

export const LOCK_TIMEOUT = failure(
  '*pgconn.PgError',
  'canceling statement due to lock timeout (SQLSTATE 55P03)',
  () => [
    'goroutine 214 [running]:',
    'shop/catalog/stock.(*Store).Reserve(0xc0001a4000, {0x10b4e20, 0xc000412090})',
    '\t/app/stock/store.go:88 +0x2c5',
    'shop/catalog/server.(*Catalog).ReserveStock(0xc00011e180, {0x10b4e20, 0xc000412090}, 0xc0003f6140)',
    '\t/app/server/catalog.go:141 +0x9e',
  ],
);

export const GATEWAY_DOWN = failure(
  'shop.payments.GatewayException',
  'card gateway answered 503 on both attempts',
  (headline) => [
    headline,
    '\tat shop.payments.CardGateway.authorize(CardGateway.java:74)',
    '\tat shop.payments.ChargeService.charge(ChargeService.java:52)',
    '\tat shop.payments.ChargeController.create(ChargeController.java:31)',
    'Caused by: java.io.IOException: HTTP 503 Service Unavailable',
    '\tat shop.payments.CardGateway.send(CardGateway.java:112)',
    '\t... 3 more',
  ],
);

export const MISSING_PRICE = failure(
  'TypeError',
  "Cannot read properties of undefined (reading 'amount')",
  (headline) => [
    headline,
    '    at formatPrice (/app/src/views/price.js:14:29)',
    '    at renderProduct (/app/src/views/product.js:42:18)',
    '    at async showProduct (/app/src/routes/products.js:27:16)',
  ],
);

export const MISSING_POSTCODE = failure('KeyError', "'postal_code'", (headline) => [
  'Traceback (most recent call last):',
  '  File "/app/shipping/worker.py", line 58, in process_order',
  '    label = build_label(order)',
  '  File "/app/shipping/labels.py", line 23, in build_label',
  '    zone = zone_for(order.address["postal_code"])',
  headline,
]);
