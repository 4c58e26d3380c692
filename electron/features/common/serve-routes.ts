/** Joins routes to their handlers, and checks each request against its route on the way in. */
import { Hono } from 'hono';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { PATH_PARAM, splitRoute } from './route';
import type { Route } from './route';

type Awaitable<T> = T | Promise<T>;

export interface RouteRequest<R> {
  params: R extends { params: infer Schema } ? z.output<Schema> : undefined;
  body: R extends { body: infer Schema } ? z.output<Schema> : undefined;
  /** For a route that reads or writes a stream. */
  http: Context;
}

type Result<R> = R extends { response: infer Schema }
  ? z.output<Schema> | Response
  : R extends { streams: unknown }
    ? Response
    : void;

export type Handlers<Table> = {
  [Name in keyof Table]: (request: RouteRequest<Table[Name]>) => Awaitable<Result<Table[Name]>>;
};

function checked(schema: z.ZodType, input: unknown): unknown {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join('.') || 'the body'}: ${message}`);
  throw new HTTPException(400, { message: problems.join('; ') });
}

function repeats(schema: unknown): boolean {
  if (schema instanceof z.ZodPipe) return repeats(schema.in);
  return schema instanceof z.ZodOptional || schema instanceof z.ZodDefault
    ? repeats(schema.unwrap())
    : schema instanceof z.ZodArray;
}

/** An empty parameter counts as absent. */
function paramsOf({ req }: Context, schema: z.ZodObject, form?: URLSearchParams): unknown {
  const all = req.queries();
  for (const name of new Set(form?.keys())) all[name] = [...(form?.getAll(name) ?? []), ...(req.queries(name) ?? [])];
  const given = Object.entries(all).map(([name, values]) => [
    name,
    repeats(schema.shape[name]) ? values : values[0] || undefined,
  ]);
  return checked(schema, { ...Object.fromEntries(given), ...req.param() });
}

/** Read as JSON whatever its Content-Type, which `curl -d` gets wrong. */
async function bodyOf({ req }: Context, schema: z.ZodType): Promise<unknown> {
  const text = await req.text();
  if (text === '' && schema instanceof z.ZodOptional) return undefined;
  return checkedJson(text, schema);
}

export function checkedJson(text: string, schema: z.ZodType): unknown {
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    throw new HTTPException(400, { message: 'The body is not JSON.' });
  }
  return checked(schema, body);
}

/** Of two paths that match, the one defined first answers. */
export function serveRoutes<Table extends Record<string, Route>>(table: Table, handlers: Handlers<Table>): Hono {
  const app = new Hono();
  for (const [name, route] of Object.entries(table)) {
    const { method, path } = splitRoute(name);
    const handle = handlers[name] as (request: Record<keyof RouteRequest<Route>, unknown>) => unknown;
    const pattern = path.replace(PATH_PARAM, ':$1') + (route.takesBareSlashes ? '{.+}' : '');
    app.on(method, pattern, async (http) => {
      const form = route.takesForm ? new URLSearchParams(await http.req.text()) : undefined;
      const params = route.params && paramsOf(http, route.params, form);
      const result = await handle({ params, body: route.body && (await bodyOf(http, route.body)), http });
      // JSON that is too long to write in one turn comes as a response too.
      if (route.streams || result instanceof Response) return result as Response;
      return route.response ? http.json(result as object, route.status ?? 200) : http.body(null, 204);
    });
  }
  return app;
}
