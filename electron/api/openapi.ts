/** The OpenAPI document. It loads when it is first asked for, and so costs nothing at start. */
import { OpenAPIHono } from '@hono/zod-openapi';
import type { RouteConfig } from '@hono/zod-openapi';
import { z } from 'zod';
import { ErrorResponse } from '../features/common/contract';
import { splitRoute } from '../features/common/route';
import type { Method, Route } from '../features/common/route';
import { ROUTE_GROUPS } from '../features/contract';
import type { ResponseOf } from '../features/contract';

type Content = Record<string, { schema?: z.ZodType }>;

const json = (schema: z.ZodType): Content => ({ 'application/json': { schema } });
const bytes = (types: readonly string[]): Content => Object.fromEntries(types.map((type) => [type, {}]));

type Parameters = NonNullable<RouteConfig['parameters']>;

/** Zod describes these itself: the generator takes a number that is read from text for optional and nullable. */
function parametersOf(path: string, { params }: Route): Parameters {
  if (!params) return [];
  const { properties = {}, required = [] } = z.toJSONSchema(params, { io: 'input' });
  return Object.entries(properties).map(([name, property]) => {
    const { description, ...schema } = property as { description?: string };
    const place = path.includes(`{${name}}`) ? 'path' : 'query';
    return { name, in: place, required: required.includes(name), description, schema };
  });
}

function bodyOf({ body, uploads, takesForm }: Route): NonNullable<RouteConfig['request']>['body'] {
  if (takesForm) return { content: bytes(['application/x-www-form-urlencoded']), required: false };
  if (body instanceof z.ZodOptional) return { content: json(body.unwrap() as z.ZodType), required: false };
  const content = body ? json(body) : uploads && bytes(uploads);
  return content && { content, required: true };
}

const refusal = { description: 'The token, Host or Origin is refused', content: json(ErrorResponse) };

function responsesOf({ response, streams, status, error }: Route): RouteConfig['responses'] {
  const content = response ? json(response) : streams && bytes(streams);
  return {
    [content ? (status ?? 200) : 204]: { description: 'Success', content },
    // The guard refuses before any route is chosen, and so always in the API's own form.
    ...(error && { 401: refusal, 403: refusal }),
    default: { description: 'An error', content: json(error ?? ErrorResponse) },
  };
}

export function openApiDocument(version: string): ResponseOf<'GET /api/openapi.json'> {
  const app = new OpenAPIHono();
  app.openAPIRegistry.registerComponent('securitySchemes', 'token', { type: 'http', scheme: 'bearer' });
  for (const [tag, routes] of Object.entries<Record<string, Route>>(ROUTE_GROUPS)) {
    for (const [name, route] of Object.entries(routes)) {
      const { method, path } = splitRoute(name);
      app.openAPIRegistry.registerPath({
        method: method.toLowerCase() as Lowercase<Method>,
        path,
        tags: [tag],
        summary: route.summary,
        parameters: parametersOf(path, route),
        request: { body: bodyOf(route) },
        responses: responsesOf(route),
      });
    }
  }
  const info = { title: 'Spanlight', version };
  return { ...app.getOpenAPI31Document({ openapi: '3.1.0', info, security: [{ token: [] }] }) };
}
