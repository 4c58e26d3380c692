/** A route is defined once. Its checks, its handler's types, the clients and the OpenAPI document all come from that. */
import type { z } from 'zod';

export interface Route {
  /** What it is for, in a line. */
  summary: string;
  /** Those that the path has as `{name}`, and those of the query. An array is a parameter that repeats. */
  params?: z.ZodObject;
  /** The path's last parameter may hold a slash that is not escaped. */
  takesBareSlashes?: true;
  /** The parameters may also come in the body, as a form. */
  takesForm?: boolean;
  /** Sent as JSON. */
  body?: z.ZodType;
  /** The media types of a body that the handler reads for itself. */
  uploads?: readonly string[];
  /** Answered as JSON. A route with neither this nor `streams` answers 204. */
  response?: z.ZodType;
  /** The media types of a response that the handler writes for itself. */
  streams?: readonly string[];
  status?: 201;
  /** The form of its errors, where that is not the API's own. */
  error?: z.ZodType;
}

export type Method = 'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE';

/** By method and path, such as `GET /api/traces/{traceId}`. */
export type Routes = Record<`${Method} /${string}`, Route>;

/** Empty and undefined ones are left out of a URL. */
export type UrlParams = Record<string, string | number | boolean | readonly string[] | undefined>;

export const PATH_PARAM = /\{(\w+)\}/g;

export function splitRoute(name: string): { method: Method; path: string } {
  const [method, path = ''] = name.split(' ');
  return { method: method as Method, path };
}

export function withQuery(path: string, params: UrlParams = {}): string {
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(params)) {
    if (typeof value === 'object') for (const item of value) query.append(name, item);
    else if (value !== undefined && value !== '') query.set(name, String(value));
  }
  return query.size > 0 ? `${path}?${query.toString()}` : path;
}

/** The path and query of a call. Ids are users' text, and may hold a slash. */
export function urlOf(name: string, params: UrlParams = {}): string {
  const rest = { ...params };
  const path = splitRoute(name).path.replace(PATH_PARAM, (_, key: string) => {
    delete rest[key];
    return encodeURIComponent(String(params[key]));
  });
  return withQuery(path, rest);
}
