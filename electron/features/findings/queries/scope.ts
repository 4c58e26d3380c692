/** What the queries for findings share. */
import { SPAN_KINDS } from '../../../otlp/model';
import type { Signal } from '../../../otlp/model';
import { attributeText, hasAttribute } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import type { Summary } from '../../../store/summaries/sliced-session';
import type { Reader } from '../../../store/summaries/slices';
import { MAX_EXAMPLES, MAX_SPANS_IN_TRACE } from '../analysis/finding';
import type { Rewrite } from '../analysis/rules/repeated-query';

/** The records that rules look at, in a slice of the session or in all of it. */
export interface Scope {
  database: Reader;
  filters: Record<Signal, Sql>;
}

/** Where evidence comes from. */
export interface Inquiry {
  database: Database;
  /** For what is read from the whole session. */
  pointFilter: Sql;
  /** Holds for the spans of the one trace that is looked at. Findings then list their spans, not just examples. */
  inTrace?: Sql;
  /** See `SlicedSession.summarise`. */
  summarise<Result>(summary: Summary<Result, Scope>): Promise<Result[]>;
}

export const mostExamples = ({ inTrace }: Inquiry): number => (inTrace ? MAX_SPANS_IN_TRACE : MAX_EXAMPLES);

/** No query hands a rule more groups than this. The largest are kept. */
export const MAX_GROUPS = 1000;

export const TABLES: Record<Signal, Sql> = { traces: raw('spans'), logs: raw('logs'), metrics: raw('points') };

export const rowsOf = ({ filters }: Scope, signal: Signal): Sql => sql`${TABLES[signal]} WHERE ${filters[signal]}`;

export const kind = (name: (typeof SPAN_KINDS)[number]): number => SPAN_KINDS.indexOf(name);

/** One number for a span's two ids, which joins quicker than the pair. */
export const OWN_ID = raw('xor(hash(trace_id), span_id)');
export const PARENT_ID = raw('xor(hash(trace_id), parent_span_id)');

/** The value of the first of the keys that a record has, or NULL. */
export function firstText(...keys: string[]): Sql {
  const cases = keys.map((key) => sql`WHEN ${hasAttribute(key)} THEN ${attributeText(key)}`);
  return sql`CASE ${join(cases, ' ')} END`;
}

export const rewritten = (text: Sql, rewrites: Rewrite[]): Sql =>
  rewrites.reduce(
    (inner, [pattern, replacement]) => sql`regexp_replace(${inner}, ${pattern}, ${replacement}, 'g')`,
    text,
  );

export const HTTP_METHOD = firstText('http.request.method', 'http.method');
export const FULL_URL = firstText('url.full', 'http.url');
export const RPC_METHOD = sql`
  CASE WHEN ${hasAttribute('rpc.method')} THEN concat_ws('/', ${firstText('rpc.service')}, ${attributeText('rpc.method')}) END`;

/** A URL without its scheme and host. */
export const afterHost = (url: Sql): Sql => sql`regexp_replace(${url}, '^[^/]*//[^/?#]*', '')`;
/** A URL's host and port. */
export const authorityOf = (url: Sql): Sql => sql`regexp_extract(${url}, '^[^/]*//(?:[^/?#]*@)?([^/?#]*)', 1)`;
