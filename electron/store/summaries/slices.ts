/** A slice is a range of keys: its logs and points, and the whole of each trace whose first span is in it. */
import type { Database } from '../database/database';
import { join, raw, sql, TRUE } from '../database/sql';
import type { Sql } from '../database/sql';

/** Both ends are included. */
export interface Range {
  first: bigint;
  last: bigint;
}

/** Traces, and a range of keys in which to look for their spans. */
export interface Traces {
  ids: ReadonlySet<string>;
  keys: Range;
}

export interface Slice {
  index: number;
  keys: Range;
  /** Of all its records. */
  times: Range;
  /** Changes whenever its records do. */
  version: string;
  /** Traces that have spans among its keys, and belong to an earlier slice. */
  foreign: ReadonlySet<string>;
  /** The spans of its own traces that came after its keys. */
  late?: Traces;
  /** Traces of other slices that a query needs beside its own. */
  guests?: Traces;
}

export type Reader = Pick<Database, 'all'>;

export const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
export const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export const spanning = (a: Range | undefined, b: Range): Range =>
  a ? { first: least(a.first, b.first), last: greatest(a.last, b.last) } : { first: b.first, last: b.last };

/** DuckDB skips the row groups outside it. */
export const keyIn = ({ first, last }: Range): Sql => sql`key BETWEEN ${first} AND ${last}`;

/** One parameter, since thousands of literals are slow to plan. */
export const numbersSql = (numbers: Iterable<string | number>): Sql =>
  sql`(SELECT unnest(string_split(${[...numbers].join()}, ','))::UHUGEINT)`;

export const isOutside = (ids: ReadonlySet<string> | undefined): Sql =>
  ids?.size ? sql`trace_id NOT IN ${numbersSql(ids)}` : TRUE;

/** The query as if the session held nothing but the slice: its tables hide the session's. */
export function within({ keys, foreign, late, guests }: Slice, query: Sql): Sql {
  const spans = [
    sql`${keyIn(keys)} AND ${isOutside(foreign)}`,
    ...[late, guests].flatMap((more) => (more ? sql`${keyIn(more.keys)} AND trace_id IN ${numbersSql(more.ids)}` : [])),
  ];
  const table = (name: string, conditions: Sql[]): Sql => {
    const selects = conditions.map((condition) => sql`SELECT * FROM main.${raw(name)} WHERE ${condition}`);
    return sql`${raw(name)} AS NOT MATERIALIZED (${join(selects, ' UNION ALL ')})`;
  };
  return sql`
    WITH ${table('spans', spans)}, ${table('logs', [keyIn(keys)])}, ${table('points', [keyIn(keys)])}
    SELECT * FROM (${query})`;
}
