/** Streams a metric's points, in the order that the chart's maths needs, out of the session. */
import { KEY } from '../../../store/database/attribute-columns';
import { attributeText, hasAttribute } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { FALSE, join, raw, sql, TRUE, type Sql } from '../../../store/database/sql';
import { decodePoint } from '../../../store/rows/metric-rows';
import { pointFilter, type Search } from '../../../store/search/filter';
import type { Field } from '../../../store/search/syntax/terms';
import { type Aggregate, type Measure } from '../../../store/settings/schemas/names';
import { ChartBuilder, type Chart } from '../analysis/chart';
import { isHistogram, isRunningTotal } from '../analysis/measures';
import { Timeline, USUAL_INTERVAL } from '../analysis/timeline';
import { typeOf } from './catalogue';
import { readEarlierReports, readLaterReports } from './reports';
import { IS_DELTA, isPointOf, seriesTablesOf, SPELLING, type StoredMetric } from './series';

export interface ChartQuery {
  search: Search;
  measure: Measure;
  aggregate: Aggregate;
  /** Each series on its own, or a group for each combination of these attributes. */
  by: 'series' | Field[];
  maxGroups: number;
  maxSteps: number;
  /** Stops the work, which takes seconds over a million points, when nobody waits for it any more. */
  signal?: AbortSignal;
}

interface PointRow {
  key: bigint;
  grouped: bigint;
  series: bigint;
  is_delta: boolean;
  source_id: number;
  pipeline: bigint;
  time: bigint;
  start_time: bigint;
  data: Uint8Array;
}

/** A group's label is the key of one of its points. */
export async function readChart(database: Database, metric: StoredMetric, query: ChartQuery): Promise<Chart<bigint>> {
  const { timeline, lastKey } = await readTimeline(database, metric, query);
  const { from = 0n, ...untilTo } = query.search;
  const filter = sql`key <= ${lastKey} AND ${pointFilter(untilTo)}`;
  const builder = new ChartBuilder<bigint>({ ...query, timeline, from, isGauge: metric.kind === 'gauge' });
  const earlierReports = drawsIntervals(query.measure)
    ? await readEarlierReports(database, metric, filter, from - LOOKBACK)
    : undefined;
  const end = BigInt(Math.ceil(timeline.end)) * 1_000_000n;
  const laterReports =
    query.measure === 'rate' ? await readLaterReports(database, metric, end - LOOKBACK, end) : undefined;
  const type = typeOf(metric.kind);
  let last: PointRow | undefined;
  /** The rows so far with the series and the times of the last. */
  let twins: PointRow[] = [];
  for await (const rows of database.stream<PointRow>(await orderedPoints(database, metric, query, filter))) {
    if (query.signal?.aborted) break;
    for (const row of rows) {
      const isNewSeries = row.series !== last?.series;
      // A client's retry, or a second pipeline, repeats a point. The copy that came last is first.
      if (isNewSeries || row.time !== last?.time || row.start_time !== last.start_time) twins = [];
      else if (!row.is_delta || row.pipeline !== last.pipeline) continue;
      if (row.grouped !== last?.grouped) builder.group(row.key);
      if (isNewSeries) {
        builder.series(row.is_delta, {
          earlierReports: (first) => earlierReports?.(row.source_id, first),
          hasLaterReport: (point) => laterReports?.(row.source_id, point) ?? false,
        });
      }
      const point = decodePoint(type, row.data);
      point.time = row.time;
      builder.point(
        point,
        twins.some(({ data }) => Buffer.compare(data, row.data) === 0),
      );
      twins.push((last = row));
    }
  }
  return builder.finish();
}

function drawsIntervals(measure: Measure): boolean {
  return measure !== 'value' && measure !== 'quantiles' && !isRunningTotal(measure);
}

/** Two reports before a time range tell whether a writer that has none in it is still due, in nanoseconds. */
const LOOKBACK = BigInt(USUAL_INTERVAL * 2) * 1_000_000n;

/** Beyond this many distinct times for each step, they are not worth reading to see whether they fall together. */
const TIMES_PER_STEP = 20;

/** `lastKey` keeps points that arrive meanwhile out of a chart that has no steps for them. */
async function readTimeline(
  database: Database,
  metric: StoredMetric,
  { search, maxSteps }: ChartQuery,
): Promise<{ timeline: Timeline; lastKey: bigint }> {
  const mostTimes = maxSteps * TIMES_PER_STEP;
  const [found] = await database.all<{ times: number[] | null; last: number; last_key: bigint | null }>(sql`
    WITH found AS MATERIALIZED (
      SELECT key, metric_id, time, start_time, CASE WHEN ${IS_DELTA} THEN ${SPELLING} END AS delta_spelling
      FROM points WHERE ${isPointOf(metric)} AND ${pointFilter(search)}),
    times AS (
      SELECT time FROM found
      -- A silence ends where a delta starts later than the one before it ended.
      UNION SELECT start_time FROM (
        SELECT *, lag(time, 1, 0) OVER (PARTITION BY metric_id, delta_spelling ORDER BY time) AS before
        FROM found WHERE delta_spelling IS NOT NULL)
      WHERE start_time > before AND start_time BETWEEN (SELECT min(time) FROM found) AND time)
    SELECT min((time // 1000) / 1000, ${mostTimes}) AS times, (max(time) // 1000) / 1000 AS last,
      (SELECT max(key) FROM found) AS last_key
    FROM times`);
  const times = found?.times ?? [];
  const timeline =
    found && times.length === mostTimes
      ? Timeline.even(times[0] ?? 0, found.last, maxSteps)
      : Timeline.ofReports(times, maxSteps);
  return { timeline, lastKey: found?.last_key ?? -1n };
}

async function orderedPoints(database: Database, metric: StoredMetric, query: ChartQuery, filter: Sql): Promise<Sql> {
  const { from } = query.search;
  return sql`
    WITH ${await seriesTablesOf(database, metric, filter)},
    groups AS (
      SELECT metric_id, spelling, series, is_delta, ${groupOf(query.by)} AS grouped,
        (SELECT hash(pipeline) FROM sources WHERE id = spellings.source_id) AS pipeline
      FROM spellings),
    joined AS NOT MATERIALIZED (
      SELECT key, grouped, series, is_delta, source_id, pipeline, time, start_time, data
      FROM found JOIN groups USING (metric_id, spelling))
    SELECT joined.* FROM joined ${from === undefined ? raw('') : sinceBaseline(from, needsHistory(metric, query))}
    ORDER BY grouped, series, time, start_time, key DESC`;
}

/** A running total needs every earlier point, and so do the extremes of a delta histogram. */
function needsHistory({ kind }: StoredMetric, { measure }: ChartQuery): Sql {
  if (isRunningTotal(measure)) return TRUE;
  return measure === 'value' || (isHistogram(kind) && measure !== 'rate') ? raw('is_delta') : FALSE;
}

/** Keeps the groups that reach into the range, with the last point before it of each series and each writer that does. */
function sinceBaseline(from: bigint, keepsAll: Sql): Sql {
  return sql`
    JOIN (
      SELECT series, CASE WHEN max(latest) >= ${from}
          THEN least(max(baseline), min(baseline) FILTER (latest >= ${from})) END AS baseline
      FROM (SELECT grouped, series, max(time) FILTER (time < ${from}) AS baseline, max(time) AS latest
        FROM joined GROUP BY grouped, series, CASE WHEN NOT is_delta THEN start_time END)
      GROUP BY grouped, series QUALIFY max(max(latest)) OVER (PARTITION BY grouped) >= ${from}) USING (series)
    WHERE ${keepsAll} OR time >= ${from - LOOKBACK} OR time >= baseline`;
}

function groupOf(by: ChartQuery['by']): Sql {
  if (by === 'series') return raw('series');
  const values = by.map(({ scope, key }) => {
    const own = sql`CASE WHEN ${hasAttribute(key)} THEN '=' || ${attributeText(key)} END`;
    const ofResource = sql`(SELECT ${own} FROM sources WHERE id = spellings.source_id)`;
    return sql`coalesce(${join({ attr: [own], resource: [ofResource], any: [own, ofResource] }[scope])}, '')`;
  });
  return sql`hash(concat_ws(${KEY}, ${join([raw("''"), ...values])}))`;
}
