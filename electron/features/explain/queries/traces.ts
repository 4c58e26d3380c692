/** Splits traces into a selection and the rest, and reads a sample of each. */
import { STATUS_ERROR } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { ATTRIBUTE_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import { traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { readSources } from '../../../store/rows/source-rows';
import { readSpanRest } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { IS_TIMED } from '../../../store/rows/span-times';
import type { SpanRow } from '../../traces/contract';
import { TRACE_DURATION, TRACE_START } from '../../traces/queries/list';
import { SPANS_WITH_SERVICE } from '../../traces/queries/spans';
import type { TreeColumns } from '../../traces/queries/spans';
import { traceResponse } from '../../traces/responses';
import { Sample } from '../analysis/sample';
import type { Group } from '../contract';

/** Each side is sampled for itself, so a small selection is read whole however large the rest is. */
const SAMPLE = { leastTraces: 20, mostTraces: 5000, mostSpans: 16_000 };
const MOST_TIMED_TRACES = 400;

export interface SampledTrace {
  id: bigint;
  startMs: number;
}

export interface TraceGroup extends Group {
  shortestNs?: number;
  /** In an order that is random, and the same each time. */
  traces: SampledTrace[];
}

/** A row for each trace whose spans meet the condition. `length` is NULL if none of them has usable times. */
export const tracesWhere = (condition: Sql, ...aggregates: Sql[]): Sql => sql`
  SELECT trace_id, count(*) AS size, ${TRACE_START} AS start,
    ${join([sql`CASE WHEN bool_or(${IS_TIMED}) THEN ${TRACE_DURATION}::DOUBLE END AS length`, ...aggregates])}
  FROM spans WHERE ${condition} GROUP BY trace_id`;

/** `isSelected` may read the table `traces`. A trace for which it is NULL is in neither group. */
export async function splitTraces(
  database: Database,
  traces: Sql,
  isSelected: Sql,
  first?: string,
): Promise<{ selected: TraceGroup; rest: TraceGroup }> {
  const order = first ? sql`trace_id <> ${traceIdSql(first)}, hash(trace_id)` : sql`hash(trace_id)`;
  type Row = SampledTrace & { chosen: boolean; count: number; median: number | null; shortest: number | null };
  const rows = await database.all<Row>(sql`
    WITH traces AS MATERIALIZED (${traces}),
      sides AS MATERIALIZED (SELECT *, ${isSelected} AS chosen FROM traces),
      totals AS (SELECT chosen, count(*)::DOUBLE AS count, median(length) AS median, min(length) AS shortest FROM sides GROUP BY chosen),
      drawn AS (
        (FROM sides WHERE chosen ORDER BY ${order} LIMIT ${SAMPLE.mostTraces}) UNION ALL
        (FROM sides WHERE NOT chosen ORDER BY ${order} LIMIT ${SAMPLE.mostTraces}))
    SELECT trace_id AS id, start / 1e6 AS "startMs", chosen, count, median, shortest FROM drawn JOIN totals USING (chosen)
    WINDOW so_far AS (PARTITION BY chosen ORDER BY ${order} ROWS UNBOUNDED PRECEDING)
    QUALIFY row_number() OVER so_far <= ${SAMPLE.leastTraces} OR sum(size) OVER so_far <= ${SAMPLE.mostSpans}
    ORDER BY ${order}`);
  function groupOf(side: boolean): TraceGroup {
    const drawn = rows.filter(({ chosen }) => chosen === side);
    const { count = 0, median, shortest } = drawn[0] ?? {};
    return {
      count,
      sampled: drawn.length,
      medianNs: median ?? undefined,
      shortestNs: shortest ?? undefined,
      traces: drawn,
    };
  }
  return { selected: groupOf(true), rest: groupOf(false) };
}

/** A table to join `spans` with: each trace's id, and its place in the list as `member`. */
const membersOf = (traces: SampledTrace[]): Sql => sql`(
  SELECT unnest(ids)::UHUGEINT AS trace_id, unnest(range(len(ids)))::INTEGER AS member
  FROM (SELECT string_split(${traces.map(({ id }) => id).join()}, ',') AS ids))`;

/** A trace has a value if any of its spans has it, or their events or resources. So a span's copies change nothing. */
export async function readTraceSample(
  database: Database,
  selected: SampledTrace[],
  rest: SampledTrace[],
): Promise<Sample> {
  const sample = new Sample(selected.length, rest.length);
  const membersBySource = new Map<number, Set<number>>();
  const query = sql`
    SELECT member, source_id, name, status, rest, ${join(ATTRIBUTE_COLUMNS.map(raw))}
    FROM spans JOIN ${membersOf([...selected, ...rest])} USING (trace_id)`;
  for await (const rows of database.stream<Omit<SpanColumns, 'time' | 'duration'> & { member: number }>(query)) {
    for (const row of rows) {
      const { member, source_id } = row;
      membersBySource.set(source_id, (membersBySource.get(source_id) ?? new Set<number>()).add(member));
      sample.addField(member, 'name', row.name);
      if (row.status === STATUS_ERROR) sample.addField(member, 'status', 'error');
      sample.addAttributes(member, readAttributes(row));
      if (!row.rest) continue;
      for (const event of readSpanRest({ ...row, time: 0n, duration: 0n }).events)
        sample.addAttributes(member, event.attributes);
    }
  }
  const sourceOf = await readSources(database, membersBySource.keys());
  for (const [id, members] of membersBySource) {
    const { service, resource } = sourceOf(id);
    for (const member of members) {
      sample.addField(member, 'service', service);
      sample.addAttributes(member, resource.attributes, 'resource');
    }
  }
  return sample;
}

/** The spans of the first traces of each list, with one copy of each. */
export async function readTimings(
  database: Database,
  allSelected: SampledTrace[],
  allRest: SampledTrace[],
): Promise<[selected: SpanRow[][], rest: SpanRow[][]]> {
  const [selected, rest] = [allSelected.slice(0, MOST_TIMED_TRACES), allRest.slice(0, MOST_TIMED_TRACES)];
  const rows = await database.all<TreeColumns & { member: number }>(sql`
    SELECT member, key, span_id, parent_span_id, name, kind, status, time, duration, rest, service
    FROM ${SPANS_WITH_SERVICE} JOIN ${membersOf([...selected, ...rest])} USING (trace_id)
    QUALIFY row_number() OVER (PARTITION BY member, span_id, time ORDER BY duration DESC, key DESC) = 1
    ORDER BY time, key`);
  const traces = [...groupBy(rows, ({ member }) => member)];
  const spansOf = (isSelected: boolean): SpanRow[][] =>
    traces.filter(([member]) => member < selected.length === isSelected).map(([, own]) => traceResponse('', own).spans);
  return [spansOf(true), spansOf(false)];
}

/** As in the list of traces: the root, or the earliest span while there is none. */
const ofRoot = (column: string): Sql =>
  sql`arg_min(${raw(column)}, (coalesce(parent_span_id, 0) <> 0, time, key)) AS ${raw(`root_${column}`)}`;

interface Kind {
  service: string;
  name: string;
  durationNs: number;
  /** The rows of `tracesWhere` for the traces of this kind, the trace itself among them. */
  traces: Sql;
  peers: number;
  medianNs?: number;
}

export async function kindOf(database: Database, traceId: string): Promise<Kind | undefined> {
  const isTheTrace = sql`trace_id = ${traceIdSql(traceId)}`;
  const withRoots = (condition: Sql): Sql => sql`(${tracesWhere(condition, ofRoot('name'), ofRoot('source_id'))})
    JOIN (SELECT id AS root_source_id, service FROM ${SOURCES}) USING (root_source_id)`;
  const [root] = await database.all<{ service: string; name: string; durationNs: number }>(
    sql`SELECT service, root_name AS name, coalesce(length, 0) AS "durationNs" FROM ${withRoots(isTheTrace)}`,
  );
  if (!root) return undefined;
  const traces = sql`
    FROM ${withRoots(sql`trace_id IN (SELECT trace_id FROM spans WHERE name = ${root.name})`)}
    WHERE root_name = ${root.name} AND service = ${root.service}`;
  const [others] = await database.all<{ peers: number; median: number | null }>(
    sql`SELECT count(length)::DOUBLE AS peers, median(length) AS median FROM (${traces}) WHERE NOT ${isTheTrace}`,
  );
  return { ...root, traces, peers: others?.peers ?? 0, medianNs: others?.median ?? undefined };
}
