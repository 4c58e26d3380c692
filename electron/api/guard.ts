import { createHash, timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { deleteCookie, getCookie } from 'hono/cookie';
import { HTTPException } from 'hono/http-exception';
import type { Tickets } from './tickets';

const LOOPBACK_HOST = /^(?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?$/i;
const NEEDS_TOKEN = /^\/(?:api|jaeger|prometheus)(?:\/|$)/;

function isSame(given: string | undefined, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  return given !== undefined && timingSafeEqual(digest(given), digest(token));
}

/**
 * Older promtools can send a password, as part of the URL, but no header. No response asks for one, so a browser never
 * learns to add it by itself.
 */
function tokenIn(authorization: string, path: string): string | undefined {
  const basic = path.startsWith('/prometheus/') ? /^Basic +(.+)$/i.exec(authorization)?.[1] : undefined;
  if (basic !== undefined) return /:(.*)/s.exec(Buffer.from(basic, 'base64').toString())?.[1];
  return /^Bearer +(.+)$/i.exec(authorization)?.[1];
}

/** Earlier releases kept the token in a cookie. Cookies ignore ports, so it went to every server on this machine. */
function expireOldCookies(c: Context): void {
  for (const name of Object.keys(getCookie(c))) if (/^spanlight_\d+$/.test(name)) deleteCookie(c, name);
}

/**
 * Keeps web pages away from captured telemetry. The Host check defeats DNS rebinding; the Origin check stops pages on
 * other local ports; the token stops other users of the machine. A browser adds nothing by itself that opens the API.
 */
export function guard(token: string, tickets: Tickets): MiddlewareHandler {
  // As it stands in the printed URL. A header can't hold every character that SPANLIGHT_TOKEN can.
  const escaped = encodeURIComponent(token);
  return async (c, next) => {
    const host = c.req.header('host') ?? '';
    const origin = c.req.header('origin');
    if (!LOOPBACK_HOST.test(host)) throw new HTTPException(403, { message: `The Host "${host}" is not this machine.` });
    if (origin !== undefined && origin !== `http://${host}`) {
      throw new HTTPException(403, { message: `Pages from the Origin "${origin}" may not use this API.` });
    }

    expireOldCookies(c);
    if (NEEDS_TOKEN.test(c.req.path)) {
      const given = tokenIn(c.req.header('authorization') ?? '', c.req.path);
      if (isSame(given, token) || isSame(given, escaped)) return next();
      if (c.req.method === 'GET' && tickets.redeem(c.req.url)) return next();
      c.header('WWW-Authenticate', 'Bearer');
      const message =
        'The token is missing or wrong. Open the URL that Spanlight printed, or send "Authorization: Bearer".';
      throw new HTTPException(401, { message });
    }

    const url = new URL(c.req.url);
    if (!url.searchParams.has('token') || isSame(c.req.query('token'), token)) return next();
    // The page keeps the token that it finds in its URL, so a stale link would sign the browser out.
    url.searchParams.delete('token');
    return c.redirect(url.href);
  };
}
