/** Holds every response that a test gets to its route's schema. */
import { deepStrictEqual } from 'node:assert';
import { z } from 'zod';
import { ErrorResponse } from '../../electron/features/common/contract';
import { PATH_PARAM, splitRoute } from '../../electron/features/common/route';
import type { Route } from '../../electron/features/common/route';
import { ROUTE_GROUPS } from '../../electron/features/contract';

const ROUTES = Object.values<Record<string, Route>>(ROUTE_GROUPS)
  .flatMap((routes) => Object.entries(routes))
  .map(([name, route]) => {
    const { method, path } = splitRoute(name);
    const pattern = new RegExp(`^${path.replace(PATH_PARAM, route.takesBareSlashes ? '.+' : '[^/]+')}$`);
    return { name, method, pattern, route };
  });

/** Throws where a response of the API breaks its schema, or has a field that the schema does not declare. */
export async function checkResponse(method: string, response: Response) {
  const { pathname } = new URL(response.url);
  if (method === 'HEAD' || !/^(\/jaeger|\/prometheus)?\/api\//.test(pathname)) return;
  const found = ROUTES.find((each) => each.method === method && each.pattern.test(pathname));
  if (response.ok && !found) throw new Error(`${method} ${pathname} is served, but is in no contract.`);
  // The guard answers before any route does, and in its own shape.
  const isPastGuard = ![401, 403].includes(response.status);
  if (!found && !pathname.startsWith('/api/')) return;
  const schema = response.ok ? found?.route.response : (isPastGuard && found?.route.error) || ErrorResponse;
  if (!schema) return;
  const name = `The ${response.status} response to ${found?.name ?? pathname}`;
  const body: unknown = await response.clone().json();
  const parsed = schema.safeParse(body);
  if (!parsed.success) throw new Error(`${name} breaks its schema:\n${z.prettifyError(parsed.error)}`);
  try {
    // Parsing drops the fields that are not declared.
    deepStrictEqual(body, parsed.data);
  } catch (cause) {
    throw new Error(`${name} has a field that its schema does not declare.`, { cause });
  }
}
