/** What visitors do before they buy. */
import { callCatalog, callHttp, redis, sql } from './calls';
import type { Handler, Route } from './calls';
import { MISSING_PRICE } from './failures';
import type { Operation } from './operation';
import type { Random } from './random';

export interface Visit {
  route: Route;
  handle: Handler;
}

const SKUS = ['desk-lamp', 'floor-lamp', 'lantern', 'led-strip', 'night-light', 'pendant', 'spotlight'] as const;

export function getProduct(caller: Operation, sku: string): void {
  callCatalog(caller, 'GetProduct', (catalog) => {
    const isCached = catalog.random.chance(0.7);
    redis(catalog, `GET product:${sku}`);
    catalog.set({ 'shop.product.sku': sku, 'shop.cache.hit': isCached });
    catalog.measure('shop.cache.lookups', 1n, { 'shop.cache.hit': isCached });
    if (isCached) return;
    catalog.log('debug', `Cache miss for product:${sku}`);
    sql(catalog, 'products', 'SELECT sku, title, price_cents FROM products WHERE sku = $1', 6);
    redis(catalog, `SET product:${sku} ? EX 60`);
  });
}

export function getCart(caller: Operation): void {
  const id = caller.random.hex(4);
  callHttp(caller, { service: 'cart', method: 'GET', route: '/carts/{id}', path: `/carts/${id}` }, (cart) => {
    redis(cart.work(3), `HGETALL cart:${id}`);
  });
}

function render(page: Operation, template: string, isBroken = false): number {
  page.child('internal', `render ${template}`, (view) => {
    view.work(9);
    if (isBroken) view.raise(MISSING_PRICE);
  });
  return isBroken ? 500 : 200;
}

export function viewProduct(random: Random): Visit {
  const sku = random.pick(SKUS);
  return {
    route: { service: 'storefront', method: 'GET', route: '/products/:sku', path: `/products/${sku}` },
    handle: (page) => {
      page.parallel(
        () => getProduct(page, sku),
        () => getCart(page),
        () =>
          callCatalog(page, 'ListReviews', (catalog) => {
            sql(catalog, 'reviews', 'SELECT stars, body FROM reviews WHERE sku = $1 ORDER BY posted DESC LIMIT 5', 14);
          }),
      );
      return render(page, 'product', sku === 'lantern' && random.chance(0.25));
    },
  };
}

/** Asks for each result's stock in a query of its own: an N+1 for the user to find. */
export function search(random: Random): Visit {
  const term = random.pick(['lamp', 'brass', 'dimmable', 'outdoor']);
  const results = random.integer(5, 12);
  return {
    route: { service: 'storefront', method: 'GET', route: '/search' },
    handle: (page) => {
      callCatalog(page.set({ 'url.query': `q=${term}` }), 'Search', (catalog) => {
        sql(catalog, 'products', 'SELECT sku, title FROM products WHERE words @@ plainto_tsquery($1) LIMIT 12', 22);
        for (let i = 0; i < results; i++) sql(catalog, 'stock', 'SELECT available FROM stock WHERE sku = $1', 3);
        catalog.log('info', { event: 'search', term, results: BigInt(results) });
      });
      return render(page, 'results');
    },
  };
}

export function addToCart(random: Random): Visit {
  const sku = random.pick(SKUS);
  const id = random.hex(4);
  return {
    route: { service: 'storefront', method: 'POST', route: '/cart/items' },
    handle: (page) => {
      const items: Route = { service: 'cart', method: 'POST', route: '/carts/{id}/items', path: `/carts/${id}/items` };
      return callHttp(page, items, (cart) => {
        getProduct(cart.work(2), sku);
        redis(cart, `HINCRBY cart:${id} ${sku} 1`);
        cart.log('info', `Added ${sku} to cart ${id}`, { 'shop.cart.id': id, 'shop.product.sku': sku });
        return 201;
      });
    },
  };
}
