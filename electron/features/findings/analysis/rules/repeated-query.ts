import { code } from '../finding';
import type { Problem, Rule } from '../finding';

export const MIN_REPEATS = 10;

/** An RE2 pattern and its replacement. */
export type Rewrite = readonly [pattern: string, replacement: string];

/** These take the data out of a statement, in order. */
export const STATEMENT_REWRITES: Rewrite[] = [
  [String.raw`(?s)/\*.*?\*/`, ''],
  [String.raw`'(?:[^']|'')*'|\b[0-9a-fA-F]{8}[0-9a-fA-F-]{8,}\b|\$?\b\d+(?:\.\d+)?\b`, '?'],
  [String.raw`(?i)(\bin\s*)\(\s*\?(?:\s*,\s*\?)*\s*\)`, String.raw`\1(?)`],
  [String.raw`\s+`, ' '],
];

/** These do so for what follows the host in a URL. A segment with a digit is an id, unless it is a version. */
export const PATH_REWRITES: Rewrite[] = [
  ['=[^&]*', '=?'],
  [String.raw`/(?:[^v/?][^/?]*\d|\d|v[^\d/?][^/?]*\d)[^/?]*`, '/{id}'],
];

/** Calls of one request that are the same and succeed. Failures are left out, since they are what gets retried. */
export interface Repeats {
  service: string;
  /** The commonest, or empty while no request’s span has arrived. */
  requestName: string;
  type: 'statement' | 'request';
  text: string;
  /** Whether they come a second or more apart, with the caller idle in between. */
  isPaced: boolean;
  /** Of requests. */
  count: number;
  most: number;
  /** `key` is the first call of a request. `keys` has all its calls, where one trace is looked at. */
  examples: { key: number; repeats: number; keys: number[] }[];
}

const HOUSEKEEPING =
  /^(?:begin|commit|rollback|savepoint|release|start transaction|ping|multi|exec|select \?;?)(?: [^?]*)?$/i;
const PAGING =
  /\boffset [?:@%]|^(?:fetch|[hsz]?scan|getmore)\b|[?&](?:page|offset|cursor|after|(?:page|next)_?token)=/i;

const isNPlusOne = ({ text, isPaced }: Repeats): boolean =>
  !isPaced && !PAGING.test(text) && !(HOUSEKEEPING.test(text) && !/ from |^exec /i.test(text));

const FIXES = {
  statement: `Handle all the rows in one statement: a join, ${code('WHERE id IN (…)')}, a bulk write, or your ORM’s eager loading.`,
  request: 'Ask for all the items in one request, or cache the answer if it is the same each time.',
};

function problemOf({ service, requestName, type, text, count, most, examples }: Repeats): Problem {
  const noun = type === 'statement' ? 'query' : 'request';
  return {
    subject: [service, text],
    title: `${requestName || service} repeats one ${noun} up to ${most} times`,
    detail: text,
    services: [service],
    count,
    unit: 'operation',
    why: `This is an N+1: each ${noun} is a round trip, so the operation slows down as its data grows.`,
    fix: FIXES[type],
    examples: examples.flatMap(({ key, repeats, keys }) => [
      { key, note: `The first of ${repeats}` },
      ...keys.map((each) => ({ key: each })),
    ]),
  };
}

export const repeatedQuery: Rule<{ repeats: Repeats[] }> = {
  id: 'repeated-query',
  level: 'warning',
  find: ({ repeats }) => repeats.filter(isNPlusOne).map(problemOf),
};
