import { z } from 'zod';

export const headerName = z.string().regex(/^[\w!#$%&'*+.^`|~-]+$/, 'is not a header name');

/** No message quotes the value, which is often a secret. */
export const headerValue = z
  .union([z.string(), z.number(), z.boolean(), z.null()])
  .transform((value) => String(value ?? '').trim())
  .refine((value) => /^[\t -~]*$/.test(value), 'holds a line break or another character that a header can not carry');

const list = z.array(z.strictObject({ name: headerName, value: headerValue }));

/** A map, or a list of `name` and `value`. Yields a map by lower-case name. */
export const headersConfig = z
  .unknown()
  .describe('map, or list of `name` and `value`')
  .transform((raw, issues): Record<string, string> => {
    const result = Array.isArray(raw)
      ? list.transform((pairs) => pairs.map(({ name, value }) => [name, value] as const)).safeParse(raw)
      : z
          .record(headerName, headerValue)
          .transform(Object.entries<string>)
          .safeParse(raw ?? {});
    for (const issue of result.error?.issues ?? []) issues.addIssue({ ...issue });
    const pairs = (result.data ?? []).map(([name, value]) => [name.toLowerCase(), value] as const);
    const repeated = pairs.find(([name], index) => pairs.findIndex(([other]) => other === name) < index);
    if (repeated) issues.addIssue({ code: 'custom', message: `the header "${repeated[0]}" is given twice` });
    return Object.fromEntries(pairs);
  })
  .default({});

const SHORTEST_SECRET = 4;
const MAX_QUOTED_LENGTH = 500;

/** Makes a peer's words fit to log: servers quote the credentials that they reject. */
export function withoutSecrets(text: string, secrets: string[]): string {
  const parts = secrets.flatMap((secret) => [secret, secret.split(' ').at(-1) ?? '']);
  return parts
    .filter((part) => part.length >= SHORTEST_SECRET)
    .sort((a, b) => b.length - a.length)
    .reduce((rest, part) => rest.replaceAll(part, '[REDACTED]'), text)
    .replace(/\p{Cc}+/gu, ' ')
    .trim()
    .slice(0, MAX_QUOTED_LENGTH);
}
