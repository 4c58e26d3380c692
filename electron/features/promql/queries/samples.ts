/** A session's points as the evaluator's series. */
import { quoted } from '../../../formats/prometheus/samples';
import { FLAG_NO_RECORDED_VALUE, type MetricType } from '../../../otlp/model';
import { didYouMean } from '../../../shared/suggest';
import { blobsOf, doublesOf } from '../../../store/database/chunk-columns';
import { raw, sql, type Sql } from '../../../store/database/sql';
import { decodePoint } from '../../../store/rows/metric-rows';
import type { Notes } from '../analysis/errors';
import { fromExponential } from '../analysis/histograms/native';
import { labelsText, NAME } from '../analysis/labels';
import { groupSeries, indexesWhere, pick, type Samples, type SeriesSource } from '../analysis/series';
import type { Matcher } from '../analysis/syntax/ast';
import { readDistribution } from './distribution';
import { matchingSuffixes, suffixesOf, TARGET_INFO } from './families';
import { GroupTable } from './group-table';
import { findGroups, isBetween, isWanted, STREAM, streamTable } from './point-groups';
import type { PointGroup, Selection, Store } from './point-groups';

/**
 * A number point's data is needed only for its flags. Those are written last, as the byte `@` and their value, and
 * not at all where the data is just the times and the value, of nine bytes each.
 */
const DATA = raw(`CASE WHEN value IS NULL OR (octet_length(data) NOT IN (18, 27) AND data[-2:-2] = '@'::BLOB)
  THEN data END`);

const MILLIS = raw('(time // 1000000)::DOUBLE');

function pointsQuery({ hadArrived }: Store, groups: PointGroup[], { from, to }: Selection): Sql {
  const idsOf = (some: PointGroup[]): number[] =>
    some.flatMap(({ streams }) => streams.map(({ metricId }) => metricId));
  const deltas = new Set(idsOf(groups.filter(({ family }) => family.isDelta)));
  return sql`
    SELECT slot, ${MILLIS}, coalesce(value, 0), ${raw(deltas.size > 0 ? '(hash(data) >> 11)' : '0')}::DOUBLE, ${DATA}
    FROM points JOIN ${streamTable(groups.flatMap(({ streams }) => streams))} ON wanted.id = ${STREAM}
    WHERE ${hadArrived} AND ${isWanted([...new Set(idsOf(groups))], (id) => deltas.has(id), from, to)}`;
}

/** `target_info` is 1 whenever its resource reported. */
function targetsQuery({ hadArrived }: Store, groups: PointGroup[], { from, to }: Selection): Sql {
  return sql`
    SELECT DISTINCT slot, ${MILLIS}, 1::DOUBLE, 0::DOUBLE, NULL::BLOB
    FROM points JOIN ${streamTable(groups.flatMap(({ streams }) => streams))} ON wanted.id = source_id
    WHERE ${hadArrived} AND ${isBetween(from, to)}`;
}

function setFromData(table: GroupTable, type: MetricType, data: Uint8Array): void {
  if (type === 'histogram' || type === 'summary') {
    const distribution = readDistribution(type, data);
    return distribution.isStale ? table.setStale() : table.setDistribution(distribution);
  }
  const point = decodePoint(type, data);
  if (point.flags & FLAG_NO_RECORDED_VALUE) table.setStale();
  else if ('scale' in point) table.setHistogram(fromExponential(point));
  else if ('value' in point && point.value !== null) table.setNumber(Number(point.value));
  else table.setStale();
}

async function readGroups(
  store: Store,
  groups: PointGroup[],
  selection: Selection,
  queryOf: typeof pointsQuery,
): Promise<Samples[]> {
  if (groups.length === 0) return [];
  const { database, budget, signal } = store;
  const tables = await budget.map(groups, (group) => ({
    group,
    table: new GroupTable(group, selection.matchers, budget),
  }));
  const slots = tables.flatMap(({ group, table }) =>
    group.streams.map((_, stream) => ({ table, stream, type: group.family.pointType })),
  );
  for await (const { chunk } of database.chunks(queryOf(store, groups, selection), signal)) {
    const [slotOf, times, values, hashes] = [
      doublesOf(chunk, 0),
      doublesOf(chunk, 1),
      doublesOf(chunk, 2),
      doublesOf(chunk, 3),
    ];
    const dataOf = blobsOf(chunk, 4);
    for (let row = 0; row < times.length; row++) {
      const slot = slots[slotOf[row] ?? -1];
      if (!slot) continue;
      slot.table.addRow(times[row] ?? NaN, slot.stream, hashes[row] ?? 0);
      const data = dataOf(row);
      if (!data) slot.table.setNumber(values[row] ?? NaN);
      else {
        setFromData(slot.table, slot.type, data);
        if (budget.isDue(data.length)) await budget.pause();
      }
    }
  }
  const series: Samples[][] = [];
  for (const { table } of tables) series.push(await table.toSeries());
  return series.flat();
}

/** Metrics of different types can come to the same series, as a gauge `x_count` and a histogram `x` do. */
function merged([first, ...others]: [Samples, ...Samples[]]): Samples {
  return others.reduce((a, b) => {
    const times = Float64Array.from([...a.times, ...b.times]);
    const joined = <Item>(columnOf: (samples: Samples) => ArrayLike<Item> | undefined): (Item | undefined)[] =>
      [a, b].flatMap((samples) => Array.from(samples.times, (_, at) => columnOf(samples)?.[at]));
    const order = indexesWhere(times.length, () => true).sort((i, j) => (times[i] ?? 0) - (times[j] ?? 0) || i - j);
    const both = {
      labels: a.labels,
      times,
      values: Float64Array.from([...a.values, ...b.values]),
      histograms: (a.histograms ?? b.histograms) && joined(({ histograms }) => histograms),
      stale: Uint8Array.from(
        joined(({ stale }) => stale),
        (is) => is ?? 0,
      ),
    };
    return pick(
      both,
      order.filter((row, at) => times[row] !== times[order[at - 1] ?? -1]),
    );
  }, first);
}

/** Their values alternate in one series, here as in Prometheus, and so make nonsense of a rate. */
function warnOfSharedLabels({ family, labels, streams }: PointGroup, notes: Notes): void {
  if (family.isDelta || family === TARGET_INFO) return;
  const latest = new Map<string, { sourceId: number; last: bigint }>();
  for (const stream of streams.toSorted((a, b) => Number(a.first - b.first))) {
    const before = latest.get(stream.pipeline);
    if (stream.isShared || (before && before.sourceId !== stream.sourceId && before.last >= stream.first)) {
      const advice = 'give each process a service.instance.id';
      return notes.warn(`several processes or scopes write ${family.name}${labelsText(labels)} at once: ${advice}`);
    }
    if (!before || stream.last > before.last) latest.set(stream.pipeline, stream);
  }
}

/** The usual cause of an empty result is a suffix that Prometheus adds. */
function suggestName({ families }: Store, matchers: Matcher[], notes: Notes): void {
  const matcher = matchers.find(({ name, operator }) => name === NAME && operator === '=');
  if (!matcher || [...families, TARGET_INFO].some((family) => matchingSuffixes(family, [matcher]).length > 0)) return;
  const names = families.flatMap((family) => suffixesOf(family).map((suffix) => family.name + suffix));
  const stem = `${matcher.value.replace(/[^\w:]/g, '_')}_`;
  const longer = names.find((name) => name.startsWith(stem));
  const suggestion = longer ? ` (did you mean "${longer}"?)` : didYouMean(matcher.value, names);
  if (suggestion) notes.inform(`no metric is named ${quoted(matcher.value)}${suggestion}`);
}

export function sessionSource(store: Store, notes: Notes): SeriesSource {
  return {
    async select(matchers, from, to) {
      const selection = { matchers, from, to };
      const groups = await findGroups(store, selection, 'samples');
      if (groups.length === 0) suggestName(store, matchers, notes);
      await store.budget.each(groups, (group) => warnOfSharedLabels(group, notes));
      const ofMetrics = await readGroups(
        store,
        groups.filter(({ family }) => family !== TARGET_INFO),
        selection,
        pointsQuery,
      );
      const ofTargets = await readGroups(
        store,
        groups.filter(({ family }) => family === TARGET_INFO),
        selection,
        targetsQuery,
      );
      const byLabels = await groupSeries([...ofMetrics, ...ofTargets], store.budget, (labels) => labels);
      return store.budget.map(byLabels.values(), ({ members }) => merged(members));
    },
  };
}
