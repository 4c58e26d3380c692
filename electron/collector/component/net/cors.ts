import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';

export const corsConfig = z.strictObject({
  allowed_origins: z.array(z.string()).default([]),
  allowed_headers: z.array(z.string()).default([]),
  exposed_headers: z.array(z.string()).default([]),
  max_age: z.int().nonnegative().default(0),
});

export type CorsConfig = z.output<typeof corsConfig>;

const LOOPBACK_ORIGIN = /^https?:\/\/(?:(?:[a-z0-9-]+\.)*localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/;
const ALWAYS_ALLOWED_HEADERS = ['accept', 'content-type', 'content-encoding', 'x-requested-with'];

function matches(pattern: string, origin: string): boolean {
  const [prefix = '', suffix] = pattern.toLowerCase().split('*');
  if (suffix === undefined) return origin === prefix;
  return origin.length >= prefix.length + suffix.length && origin.startsWith(prefix) && origin.endsWith(suffix);
}

/** Sets the CORS headers. False for a page that may not send: one that is neither on this machine nor configured. */
export function applyCors(request: IncomingMessage, response: ServerResponse, config?: CorsConfig): boolean {
  const origin = request.headers.origin?.toLowerCase();
  if (origin === undefined) return true;
  const isLoopback = LOOPBACK_ORIGIN.test(origin);
  if (!isLoopback && !config?.allowed_origins.some((pattern) => matches(pattern, origin))) return false;

  const headers = [...ALWAYS_ALLOWED_HEADERS, ...(config?.allowed_headers ?? [])];
  const requested = request.headers['access-control-request-headers'];
  const allowsAnyHeader = isLoopback || headers.includes('*');
  response.setHeader('Vary', 'Origin');
  response.setHeader('Access-Control-Allow-Origin', origin);
  response.setHeader('Access-Control-Allow-Credentials', 'true');
  response.setHeader('Access-Control-Expose-Headers', ['Retry-After', ...(config?.exposed_headers ?? [])].join(', '));
  if (request.method !== 'OPTIONS') return true;
  response.setHeader('Access-Control-Allow-Methods', 'POST');
  response.setHeader('Access-Control-Allow-Headers', allowsAnyHeader && requested ? requested : headers.join(', '));
  if (config?.max_age) response.setHeader('Access-Control-Max-Age', config.max_age);
  return true;
}
