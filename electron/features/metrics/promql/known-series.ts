/** What a session tells of a metric's series: where each attribute is, and how often they report. */
import { jobLabels } from '../../../formats/prometheus/families';
import { labelName } from '../../../formats/prometheus/names';
import type { Attribute } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import type { Database } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import { readSources } from '../../../store/rows/source-rows';
import { pointFilter } from '../../../store/search/filter';
import type { Field, Term } from '../../../store/search/syntax/terms';
import { groupBy } from '../../../shared/group-by';
import { readPoints } from '../queries/catalogue';
import { isPointOf, SPELLING, type StoredMetric } from '../queries/series';
import { Untranslatable } from './matchers';

const MOST_SERIES = 5000;
const RECENT_POINTS = 20_000;

/** An attribute as a label, with the values that it has had. */
export interface Place {
  label: string;
  isOfTarget?: boolean;
  values: Attribute['value'][];
}

export interface KnownSeries {
  jobs: string[];
  /** Some resources have the same `job` and `instance`, and so are one to Prometheus. */
  sharesTargets: boolean;
  /** Between the reports of a series. */
  intervalSeconds?: number;
  /** Where Prometheus keeps an attribute. One that has yet to be seen is taken to be a point's. */
  placesOf(field: Field): Place[];
  /** Which of the metric's points a term finds. */
  reachOf(term: Term): Promise<{ isAll: boolean; isNone: boolean; jobs: string[] }>;
}

const TARGET_LABELS = new Map([
  ['service.name', 'job'],
  ['service.namespace', 'job'],
  ['service.instance.id', 'instance'],
]);

export async function readKnownSeries(database: Database, metric: StoredMetric): Promise<KnownSeries> {
  const sourceIds = [...new Set(metric.rows.map(({ source_id }) => source_id))];
  const sourceOf = await readSources(database, sourceIds);
  const resourceOf = (id: number): Attribute[] => sourceOf(id).resource.attributes;
  const jobOf = (id: number): string => jobLabels(resourceOf(id)).get('job') ?? '';
  const samples = await database.all<{ key: bigint }>(sql`
    SELECT max(key) AS key FROM points WHERE ${isPointOf(metric)} GROUP BY ${SPELLING} LIMIT ${MOST_SERIES}`);
  const points = await readPoints(
    database,
    metric.kind,
    samples.map(({ key }) => key),
  );
  const own = groupBy(
    points.flatMap(({ point }) => point.attributes),
    ({ key }) => key,
  );
  const ofResources = groupBy(sourceIds.flatMap(resourceOf), ({ key }) => key);
  const countOf = (keyOf: (attributes: Attribute[]) => unknown): number =>
    new Set(sourceIds.map((id) => JSON.stringify(keyOf(resourceOf(id))))).size;

  return {
    jobs: sourceIds.map(jobOf),
    sharesTargets:
      countOf((attributes) => [...jobLabels(attributes)]) <
      countOf((attributes) => attributes.map(({ key, value }) => `${key}=${valueText(value)}`).sort()),
    intervalSeconds: await readInterval(database, metric),
    placesOf({ scope, key }) {
      const label = labelName(key, {});
      const valuesIn = (known: typeof own): Place['values'] => known.get(key)?.map(({ value }) => value) ?? [];
      const isOfResource = scope === 'resource' || (scope === 'any' && ofResources.has(key));
      const isOfPoint = scope === 'attr' || (scope === 'any' && (own.has(key) || !isOfResource));
      if (isOfPoint && (label === 'job' || label === 'instance')) {
        throw new Untranslatable(`Prometheus uses the label ${label} for the resource`);
      }
      const target = TARGET_LABELS.get(key);
      return [
        ...(isOfPoint ? [{ label, values: valuesIn(own) }] : []),
        ...(isOfResource ? [{ label: target ?? label, isOfTarget: !target, values: valuesIn(ofResources) }] : []),
      ];
    },
    async reachOf(term) {
      const found = await database.all<{ source_id: number; is_found: boolean }>(sql`
        SELECT DISTINCT source_id, coalesce(${pointFilter({ terms: [term] })}, false) AS is_found
        FROM points WHERE ${isPointOf(metric)}`);
      const jobs = found.filter(({ is_found }) => is_found).map(({ source_id }) => jobOf(source_id));
      return {
        isAll: jobs.length > 0 && jobs.length === found.length,
        isNone: jobs.length === 0 && found.length > 0,
        jobs,
      };
    },
  };
}

async function readInterval(database: Database, metric: StoredMetric): Promise<number | undefined> {
  const [row] = await database.all<{ seconds: number | null }>(sql`
    SELECT median(gap)::DOUBLE / 1e9 AS seconds FROM (
      SELECT time - lag(time) OVER (PARTITION BY metric_id, spelling ORDER BY time) AS gap FROM (
        SELECT metric_id, ${SPELLING} AS spelling, time FROM points
        WHERE ${isPointOf(metric)} ORDER BY key DESC LIMIT ${RECENT_POINTS}))
    WHERE gap > 0`);
  return row?.seconds ?? undefined;
}
