import { createHash } from 'node:crypto';
import { raw, sql } from '../database/sql';
import type { Sql } from '../database/sql';
import { spanning } from './slices';
import type { Range, Reader, Slice } from './slices';

/** With more, the session is read whole. */
const MOST_GUESTS = 100_000;

interface GuestRow extends Range {
  slice: number;
  ids: string | null;
  firstTime: bigint;
  lastTime: bigint;
}

/** Gives each slice, as guests, the traces at the other end of the links that leave or enter it. */
export async function withLinkedTraces(database: Reader, slices: Slice[], crossing: Sql): Promise<Slice[]> {
  const [anyLink] = await database.all(sql`SELECT 1 FROM (${crossing}) LIMIT 1`);
  if (!anyLink) return slices;
  const starts = slices.map(({ index, keys }) => `(${index}, ${keys.first})`).join();
  const rows = await database.all<GuestRow>(sql`
    WITH links AS MATERIALIZED (${crossing}),
    ends AS MATERIALIZED (SELECT trace_id AS host, linked_id AS guest FROM links UNION SELECT linked_id, trace_id FROM links),
    places AS MATERIALIZED (
      SELECT * FROM (
        SELECT trace_id, min(key) AS first, max(key) AS last, min(time) AS first_time, max(time) AS last_time FROM spans
        WHERE key <= ${slices.at(-1)?.keys.last ?? 0n} AND trace_id IN (SELECT host FROM ends) GROUP BY trace_id
      ) ASOF JOIN (VALUES ${raw(starts)}) AS starts(slice, start) ON first >= start
    ),
    guests AS MATERIALIZED (
      SELECT DISTINCT own.slice, other.* EXCLUDE (slice, start)
      FROM ends JOIN places own ON own.trace_id = host JOIN places other ON other.trace_id = guest
      WHERE own.slice <> other.slice
    )
    SELECT slice, min(first) AS first, max(last) AS last, min(first_time) AS "firstTime", max(last_time) AS "lastTime",
      string_agg(trace_id::VARCHAR, ',' ORDER BY trace_id) FILTER ((SELECT count(*) FROM guests) <= ${MOST_GUESTS}) AS ids
    FROM guests GROUP BY slice`);
  if (rows.some(({ ids }) => ids === null)) return [];
  return slices.map((slice) => {
    const row = rows.find((each) => each.slice === slice.index);
    if (!row?.ids) return slice;
    const { ids, first, last } = row;
    return {
      ...slice,
      version: [slice.version, first, last, createHash('sha1').update(ids).digest('base64')].join(),
      times: spanning(slice.times, { first: row.firstTime, last: row.lastTime }),
      guests: { ids: new Set(ids.split(',')), keys: { first, last } },
    };
  });
}
