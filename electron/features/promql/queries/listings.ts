/** What a session has: its series, metadata and exemplars. */
import { latestExemplar } from '../../../formats/prometheus/flatten';
import { labelsKey, sortedLabels, type Labels } from '../../../formats/prometheus/samples';
import { sql } from '../../../store/database/sql';
import { decodePoint } from '../../../store/rows/metric-rows';
import { SERIES_COST } from '../analysis/budget';
import { decimalText, valueText } from '../analysis/format';
import { sortByLabels } from '../analysis/series';
import type { Matcher } from '../analysis/syntax/ast';
import type { Metadata, SeriesExemplars } from '../contract';
import { readDistribution } from './distribution';
import { stepLabelOf, TARGET_INFO, type Suffix } from './families';
import { findGroups, findTargets, isBetween, isOneOf, seriesLabels, STREAM, streamTable } from './point-groups';
import type { PointGroup, Selection, Store } from './point-groups';

const MAX_EXPORT_INTERVAL_MS = 300_000;
/** The data of a number point with only its times and value. */
const PLAIN_POINT_BYTES = 27;

export const plain = (labels: Labels): Record<string, string> => Object.fromEntries(sortedLabels(labels));

function seriesOfGroup(group: PointGroup, matchers: Matcher[]): Labels[] {
  const { family, suffixes, streams } = group;
  const hasSteps = family.pointType === 'histogram' || family.pointType === 'summary';
  const points = hasSteps
    ? streams.flatMap(({ examples }) => examples.map((data) => readDistribution(family.pointType, data)))
    : [];
  const stepsOf = (suffix: Suffix): string[] => {
    if (stepLabelOf(family, suffix)) return [...new Set(points.flatMap(({ steps }) => steps))].map(decimalText);
    return suffix === '_sum' && points.every(({ sum }) => sum === null) ? [] : [''];
  };
  return suffixes.flatMap((suffix) =>
    stepsOf(suffix).flatMap((step) => seriesLabels(group, suffix, step, matchers) ?? []),
  );
}

/** The series that any of the selections has, each once, in no order. */
export async function listSeries(store: Store, selections: Selection[]): Promise<Labels[]> {
  const found = new Map<string, Labels>();
  for (const selection of selections) {
    await store.budget.each(await findGroups(store, selection, 'listing'), (group) => {
      const series = seriesOfGroup(group, selection.matchers);
      store.budget.take((series.length * SERIES_COST) / 2);
      for (const labels of series) found.set(labelsKey(labels), labels);
    });
  }
  return [...found.values()];
}

export async function listMetadata(store: Store): Promise<Map<string, Metadata[]>> {
  const hasTargets = (await findTargets(store, 0, Infinity)).length > 0;
  const byName = new Map<string, Metadata[]>();
  for (const { name, type, help, unit } of [...store.families, ...(hasTargets ? [TARGET_INFO] : [])]) {
    const known = byName.get(name) ?? [];
    const isKnown = known.some((each) => each.type === type && each.help === help && each.unit === unit);
    if (!isKnown) byName.set(name, [...known, { type, help, unit }]);
  }
  return byName;
}

/** An exemplar of a classic histogram belongs to the bucket that holds its value. */
export async function listExemplars(store: Store, selections: Selection[]): Promise<SeriesExemplars[]> {
  const { database, budget, signal, hadArrived } = store;
  const found = new Map<string, { labels: Labels; exemplars: Map<string, SeriesExemplars['exemplars'][0]> }>();
  for (const { matchers, from, to } of selections) {
    // An exemplar is older than the point that carries it, by up to an export interval.
    const selection = { matchers, from, to: to + MAX_EXPORT_INTERVAL_MS };
    const groups = await findGroups(store, selection, 'exemplars');
    const streams = groups.flatMap((group) => group.streams);
    if (streams.length === 0) continue;
    const groupOf = groups.flatMap((group) => group.streams.map(() => group));
    const query = sql`
      SELECT slot, data FROM points JOIN ${streamTable(streams)} ON wanted.id = ${STREAM}
      WHERE ${hadArrived} AND ${isOneOf(
        'metric_id',
        streams.map(({ metricId }) => metricId),
      )}
        AND ${isBetween(from, selection.to)} AND octet_length(data) > ${PLAIN_POINT_BYTES}`;
    for await (const rows of database.stream<{ slot: number; data: Uint8Array }>(query, signal)) {
      await budget.each(rows, ({ slot, data }) => {
        const group = groupOf[slot];
        const point = group && decodePoint(group.family.pointType, data);
        if (!group || !point || !('exemplars' in point)) return;
        const bounds = 'explicitBounds' in point ? point.explicitBounds : undefined;
        const suffix = bounds ? '_bucket' : '';
        for (const exemplar of group.suffixes.includes(suffix) ? point.exemplars : []) {
          const sample = latestExemplar([exemplar]);
          const time = Number((exemplar.time || point.time) / 1_000_000n);
          if (!sample || time < from || time > to) continue;
          const bound = bounds?.find((each) => sample.value <= each) ?? Infinity;
          const labels = seriesLabels(group, suffix, decimalText(bound), matchers);
          if (!labels) continue;
          const series = found.get(labelsKey(labels)) ?? { labels, exemplars: new Map() };
          found.set(labelsKey(labels), series);
          // A cumulative point repeats its exemplars until newer ones replace them.
          const view = { labels: plain(sample.labels), value: valueText(sample.value), timestamp: time / 1000 };
          const key = JSON.stringify(view);
          if (!series.exemplars.has(key)) budget.take(SERIES_COST);
          series.exemplars.set(key, view);
        }
      });
    }
  }
  return budget.map(await sortByLabels([...found.values()], budget), ({ labels, exemplars }) => ({
    seriesLabels: plain(labels),
    exemplars: [...exemplars.values()].sort((a, b) => a.timestamp - b.timestamp),
  }));
}
