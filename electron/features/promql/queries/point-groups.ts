/** Finds the stored points that a selector stands for, without reading them yet. */
import { IDENTIFYING_KEYS, jobLabels, toLabels } from '../../../formats/prometheus/families';
import { labelsKey, type Labels } from '../../../formats/prometheus/samples';
import { ATTRIBUTE_TEXT_COLUMNS, readAttributes } from '../../../store/database/attribute-columns';
import type { AttributeColumns } from '../../../store/database/attribute-columns';
import type { Database } from '../../../store/database/database';
import { anyOf, join, raw, sql, type Sql } from '../../../store/database/sql';
import { readSources, type Source } from '../../../store/rows/source-rows';
import { SERIES_COST, type Budget } from '../analysis/budget';
import { NAME } from '../analysis/labels';
import type { Matcher } from '../analysis/syntax/ast';
import { matchesAll } from '../analysis/syntax/matchers';
import { matchingSuffixes, stepLabelOf, TARGET_INFO, type Family, type Suffix } from './families';

/** What one query reads from. */
export interface Store {
  database: Database;
  budget: Budget;
  signal: AbortSignal;
  families: Family[];
  /** Leaves out the points that arrive while the query runs, so that all its reads agree. */
  hadArrived: Sql;
}

export interface Selection {
  matchers: Matcher[];
  /** Milliseconds, and both included. */
  from: number;
  to: number;
}

/** The points of one row of `metrics` that have the same attributes. For `target_info`, all points of a source. */
export interface Stream {
  /** Its value of `STREAM`, or the source's id. */
  id: bigint;
  metricId: number;
  sourceId: number;
  pipeline: string;
  count: number;
  first: bigint;
  last: bigint;
  /** Processes with the same resource wrote it at the same time. */
  isShared?: boolean;
  /** If asked for: the data of its fullest and latest points, which tell its buckets or quantiles. */
  examples: Uint8Array[];
}

/** The streams that Prometheus can't tell apart. Each suffix and bucket of the group is one series. */
export interface PointGroup {
  family: Family;
  /** Without the name. */
  labels: Labels;
  suffixes: Suffix[];
  streams: Stream[];
}

export const STREAM = raw(`hash(metric_id, ${ATTRIBUTE_TEXT_COLUMNS.join(', ')})`);

const MAX_NANOS = 2n ** 64n - 1n;

export function isBetween(from: number, to: number): Sql {
  const nanos = (millis: number): bigint => BigInt(Math.max(0, Math.min(millis, 2 ** 53))) * 1_000_000n;
  const capped = (time: bigint): Sql => sql`${time < MAX_NANOS ? time : MAX_NANOS}::UBIGINT`;
  return sql`(time >= ${capped(nanos(from))} AND time < ${capped(nanos(to + 1))})`;
}

export const isOneOf = (column: 'metric_id' | 'source_id', ids: Iterable<number>): Sql =>
  sql`${raw(column)} IN (${join([-1, ...new Set(ids)])})`;

/** The series' labels, if they meet the matchers. `step` is its `le` or `quantile`. */
export function seriesLabels(
  { family, labels }: PointGroup,
  suffix: Suffix,
  step: string,
  matchers: Matcher[],
): Labels | undefined {
  const all = new Map(labels).set(NAME, family.name + suffix);
  const stepLabel = stepLabelOf(family, suffix);
  if (stepLabel) all.set(stepLabel, step);
  return matchesAll(
    matchers.filter(({ name }) => name !== NAME),
    all,
  )
    ? all
    : undefined;
}

interface StreamRow
  extends AttributeColumns, Pick<Stream, 'id' | 'count' | 'first' | 'last' | 'isShared' | 'examples'> {
  metric_id: number;
}

const EXTENT = raw('count(*)::DOUBLE AS count, min(time) AS first, max(time) AS last');
/** Orders points by their start time, and those of one start time newest first. The low half tells the time. */
const START_THEN_AGE = raw('((start_time::UHUGEINT << 64) | ~time)');
/** The process that started first still reported after the one that started last had begun to. */
const IS_SHARED = sql`min(start_time) BETWEEN 1 AND greatest(max(start_time), 1) - 1
  AND (min(${START_THEN_AGE}) & ${MAX_NANOS}::UHUGEINT) < (max(${START_THEN_AGE}) & ${MAX_NANOS}::UHUGEINT)`;
const EXAMPLES = raw(`coalesce(list_distinct([
  arg_max(data, octet_length(data)) FILTER (value IS NULL), arg_max(data, time) FILTER (value IS NULL)]), [])`);

/**
 * `purpose` widens what is read: running totals need every delta since the session began, and a listing needs examples.
 */
export async function findGroups(
  store: Store,
  { matchers, from, to }: Selection,
  purpose: 'samples' | 'listing' | 'exemplars',
): Promise<PointGroup[]> {
  const { database, budget, signal } = store;
  const named = store.families
    .map((family) => ({ family, suffixes: matchingSuffixes(family, matchers) }))
    .filter(({ suffixes }) => suffixes.length > 0);
  const owners = new Map(
    named.flatMap((each) => each.family.rows.map((row) => [row.id, { ...each, sourceId: row.source_id }])),
  );
  const sourceOf = await readSources(
    database,
    [...owners.values()].map(({ sourceId }) => sourceId),
  );
  const jobs = new Map<number, Labels>();
  const onLabels = matchers.filter(({ name }) => name !== NAME);
  await budget.each(owners, ([id, { sourceId }]) => {
    const job = jobs.get(sourceId) ?? jobLabels(sourceOf(sourceId).resource.attributes);
    jobs.set(sourceId, job);
    if (
      !matchesAll(
        onLabels.filter(({ name }) => job.has(name)),
        job,
      )
    )
      owners.delete(id);
  });

  const groups = new Map<string, PointGroup>();
  const isTotalled = (id: number): boolean => purpose === 'samples' && owners.get(id)?.family.isDelta === true;
  const ids = [...owners.keys()];
  const query = sql`
    SELECT metric_id, ${STREAM} AS id, ${raw(ATTRIBUTE_TEXT_COLUMNS.join(', '))}, any_value(attr_order) AS attr_order,
      ${EXTENT}, ${IS_SHARED} AS "isShared", ${purpose === 'listing' ? EXAMPLES : raw('[]::BLOB[]')} AS examples
    FROM points WHERE ${store.hadArrived} AND ${isWanted(ids, isTotalled, from, to)}
    GROUP BY metric_id, ${raw(ATTRIBUTE_TEXT_COLUMNS.join(', '))}`;
  for await (const rows of ids.length > 0 ? database.stream<StreamRow>(query, signal) : []) {
    await budget.each(rows, (row) => {
      const owner = owners.get(row.metric_id);
      if (!owner) return;
      const { family, sourceId } = owner;
      const labels = new Map([...toLabels(readAttributes(row), {}), ...(jobs.get(sourceId) ?? [])]);
      const suffixes = owner.suffixes.filter((suffix) =>
        matchesAll(
          onLabels.filter(({ name }) => name !== stepLabelOf(family, suffix)),
          labels,
        ),
      );
      if (suffixes.length === 0) return;
      const { id, count, first, last, isShared, examples } = row;
      const stream = {
        id,
        count,
        first,
        last,
        isShared,
        examples,
        metricId: row.metric_id,
        sourceId,
        pipeline: sourceOf(sourceId).pipeline,
      };
      addStream(groups, { family, labels, suffixes, streams: [stream] }, budget);
    });
  }
  if (purpose !== 'exemplars' && matchingSuffixes(TARGET_INFO, matchers).length > 0) {
    for (const target of await findTargets(store, from, to)) {
      if (matchesAll(onLabels, target.labels)) addStream(groups, target, budget);
    }
  }
  return [...groups.values()];
}

/** The points of these rows of `metrics` in that time, or up to its end for those that are added up. */
export function isWanted(ids: number[], isTotalled: (id: number) => boolean, from: number, to: number): Sql {
  const parts = [true, false]
    .map((totalled) => ({ ids: ids.filter((id) => isTotalled(id) === totalled), since: totalled ? 0 : from }))
    .filter((part) => part.ids.length > 0);
  return anyOf(parts.map((part) => sql`(${isOneOf('metric_id', part.ids)} AND ${isBetween(part.since, to)})`));
}

function addStream(groups: Map<string, PointGroup>, added: PointGroup, budget: Budget): void {
  const { name, pointType, isDelta } = added.family;
  const key = `${name} ${pointType} ${isDelta} ${added.suffixes.join()} ${labelsKey(added.labels)}`;
  budget.take(SERIES_COST);
  const group = groups.get(key);
  if (group) group.streams.push(...added.streams);
  else groups.set(key, added);
}

/** None for a resource that has no job or instance to join it by, or nothing more to tell. */
function targetLabels({ resource: { attributes } }: Source): Labels | undefined {
  const described = attributes.filter(({ key }) => !IDENTIFYING_KEYS.includes(key));
  const labels = new Map([...toLabels(described, {}), ...jobLabels(attributes)]);
  return described.length > 0 && (labels.has('job') || labels.has('instance')) ? labels : undefined;
}

export async function findTargets({ database, hadArrived }: Store, from: number, to: number): Promise<PointGroup[]> {
  const rows = await database.all<Pick<Stream, 'sourceId' | 'count' | 'first' | 'last'>>(sql`
    SELECT source_id AS "sourceId", count(DISTINCT time // 1000000)::DOUBLE AS count, min(time) AS first, max(time) AS last
    FROM points WHERE ${hadArrived} AND ${isBetween(from, to)} GROUP BY source_id`);
  const sourceOf = await readSources(
    database,
    rows.map(({ sourceId }) => sourceId),
  );
  return rows.flatMap((row): PointGroup[] => {
    const source = sourceOf(row.sourceId);
    const labels = targetLabels(source);
    const stream = { ...row, id: BigInt(row.sourceId), metricId: -1, pipeline: source.pipeline, examples: [] };
    return labels ? [{ family: TARGET_INFO, labels, suffixes: [''], streams: [stream] }] : [];
  });
}

/** A table `wanted` for a join, with each stream's `id` and its index as `slot`. */
export function streamTable(streams: Stream[]): Sql {
  const ids = streams.map(({ id }) => id).join();
  return sql`(SELECT unnest(string_split(${ids}, ','))::UBIGINT AS id, unnest(range(${streams.length}))::DOUBLE AS slot) AS wanted`;
}
