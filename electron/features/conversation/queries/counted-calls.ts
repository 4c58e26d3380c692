/** The model calls of a whole session, for Explore. */
import { COUNTING_KEYS } from '../../../formats/model-calls/span-facts';
import { groupBy } from '../../../shared/group-by';
import { END, unescapeText, VALUE } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { join, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { readSources } from '../../../store/rows/source-rows';
import { firstText, OWN_ID, PARENT_ID } from '../../findings/queries/scope';
import { distinctCalls } from '../analysis/distinct-calls';
import type { DistinctCall, ModelSpan } from '../analysis/distinct-calls';
import { HAS_MODEL_KEY } from './trace';

/** Of messages it matters only that they are there. */
const LONGEST_VALUE = 200;

interface CountingColumns {
  key: bigint;
  source_id: number;
  trace_id: bigint;
  span_id: bigint;
  parent_span_id: bigint | null;
  time: bigint;
  duration: bigint;
  /** `key VALUE text` for the COUNTING_KEYS that it has, joined by END. Null for a span that only links others. */
  entries: string | null;
}

function fieldsIn({ entries }: CountingColumns): Map<string, string> {
  const pairs = entries ? entries.split(END).map((entry) => entry.split(VALUE)) : [];
  return new Map(pairs.map(([key = '', text = '']) => [key, unescapeText(text)]));
}

/**
 * The calls that have a record which meets the condition, each under the key of the first such record. Whole traces
 * are read, since what a span repeats may not meet it.
 */
export async function readCountedCalls(
  database: Database,
  condition: Sql,
): Promise<(DistinctCall<ModelSpan> & { key: bigint })[]> {
  const matching = sql`spans WHERE (${condition}) AND ${HAS_MODEL_KEY}`;
  const inTraces = sql`trace_id IN (SELECT trace_id FROM ${matching})`;
  const entries = join(COUNTING_KEYS.map((key) => sql`${key + VALUE} || left(${firstText(key)}, ${LONGEST_VALUE})`));
  const [rows, matches] = await Promise.all([
    database.all<CountingColumns>(sql`
      SELECT key, source_id, trace_id, span_id, parent_span_id, time, duration,
        CASE WHEN ${HAS_MODEL_KEY} THEN concat_ws(${END}, ${entries}) END AS entries
      FROM spans WHERE ${inTraces} AND (${HAS_MODEL_KEY} OR ${OWN_ID} IN (SELECT ${PARENT_ID} FROM spans WHERE ${inTraces}))
      QUALIFY row_number() OVER (PARTITION BY trace_id, span_id, time ORDER BY duration DESC, key) = 1
      ORDER BY time, key`),
    database.all<Pick<CountingColumns, 'key' | 'trace_id' | 'span_id'>>(
      sql`SELECT first(key ORDER BY duration DESC, key) AS key, trace_id, span_id FROM ${matching} GROUP BY ALL`,
    ),
  ]);
  const matchingKeys = new Map(matches.map((row) => [`${row.trace_id} ${row.span_id}`, row.key]));
  const sourceOf = await readSources(
    database,
    rows.map((row) => row.source_id),
  );
  const spanOf = (row: CountingColumns): ModelSpan => ({
    spanId: String(row.span_id),
    parentSpanId: String(row.parent_span_id ?? ''),
    start: row.time,
    end: row.time + row.duration,
    scope: sourceOf(row.source_id).scope.name,
    fields: fieldsIn(row),
  });
  return [...groupBy(rows, (row) => row.trace_id)].flatMap(([traceId, ofTrace]) => {
    const spans = ofTrace.map(spanOf);
    const parents = new Map(spans.map(({ spanId, parentSpanId }) => [spanId, parentSpanId]));
    return distinctCalls(spans, parents).flatMap((call) => {
      const [key] = call.records.flatMap(({ spanId }) => matchingKeys.get(`${traceId} ${spanId}`) ?? []);
      return key === undefined ? [] : { ...call, key };
    });
  });
}
