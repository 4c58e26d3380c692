/** A signal's path, read as the Collector reads it: as a URL, of which only the path counts. */
import { unescape } from 'node:querystring';
import { z } from 'zod';

const URL_PARTS = /^(?:([a-z][a-z\d+.-]*):)?(?:\/\/(?!\/)([^/?#]*))?([^?#]*)(?:\?[^#]*)?(?:#(.*))?$/is;
const AUTHORITY = /^(?:[^\s]*@)?(?:\[[^\]]+\]|[^\s:[\]\\^`{|}]*)(?::\d*)?$/;

export const urlPath = z.string().transform((text, context) => {
  const [, scheme, authority = '', path = '', fragment = ''] = URL_PARTS.exec(text) ?? [];
  const isRelative = !path.startsWith('/');
  const faults: [isAtFault: boolean, cause: string][] = [
    [/\p{Cc}/u.test(text), 'it holds a control character'],
    [!scheme && /^[^/]*:/.test(path), 'it has a colon before its first slash'],
    [!AUTHORITY.test(authority), 'what follows // is not a host and port'],
    [/%(?![\da-f]{2})/i.test(`${path}#${fragment}`), 'a % needs two hex digits after it'],
  ];
  const cause = faults.find(([isAtFault]) => isAtFault)?.[1];
  if (cause) context.addIssue({ code: 'custom', message: `is not a URL path, such as /v1/traces: ${cause}` });
  // In `localhost:4318/traces` the host reads as a scheme, which leaves no path.
  return isRelative ? `/${scheme ? '' : unescape(path)}` : unescape(path);
});

/** As in Go's servers, a path that ends in a slash also serves all below it. */
export function serves(configured: string, requested: string): boolean {
  const path = unescape(requested);
  return configured.endsWith('/') ? path.startsWith(configured) : path === configured;
}
