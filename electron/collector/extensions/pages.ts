/** What the extensions that answer GET requests have in common. */
import type { Lifecycle, ListeningContext } from '../component/contract';
import type { HttpResponse, HttpCall } from '../component/net/http/service';
import { Refused } from '../component/net/refused';
import { httpServer, type Port } from '../component/net/server';
import type { HttpServerConfig } from '../component/net/server-config';

export type Page = (call: HttpCall) => HttpResponse | Promise<HttpResponse>;
export type Pages = Map<string, Page>;

/** As in Go's servers, a path that ends in a slash also serves all below it. */
export function pageServer(
  context: ListeningContext,
  config: HttpServerConfig,
  pages: Pages,
  port?: Partial<Port>,
): Lifecycle {
  const handle: Page = (call) => {
    const page =
      pages.get(call.path) ?? [...pages].find(([path]) => path.endsWith('/') && call.path.startsWith(path))?.[1];
    if (!page) throw new Refused('notFound', 'there is no such page', `Try ${[...pages.keys()].join(', ')}.`);
    call.expectMethod('GET', 'HEAD');
    return page(call);
  };
  return httpServer(context, { config, handle }, port);
}

export function jsonResponse(content: unknown, status = 200): HttpResponse {
  return { status, type: 'application/json', body: JSON.stringify(content) };
}
