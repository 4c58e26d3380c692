/** The PromQL that matches a chart, with the names that Prometheus gives OTLP metrics. */
import { metricName } from '../../../formats/prometheus/names';
import { newMetric } from '../../../otlp/create';
import { TEMPORALITY_CUMULATIVE, type MetricData } from '../../../otlp/model';
import type { Database } from '../../../store/database/database';
import { pointFilter } from '../../../store/search/filter';
import { parseSearch } from '../../../store/search/syntax/parse';
import type { Measure, MetricKind } from '../../../store/settings/schemas/names';
import { isHistogram, isRunningTotal } from '../analysis/measures';
import type { MatchingQuery } from '../contract';
import type { DrawnChart } from '../queries/chart-choices';
import type { StoredMetric } from '../queries/series';
import { queriesOf } from './expressions';
import { readKnownSeries } from './known-series';
import { both, EVERYTHING, oneOf, Untranslatable } from './matchers';
import { matchersFor } from './search-matchers';

interface ChartDescription extends Pick<DrawnChart, 'measure' | 'aggregate' | 'by'> {
  name: string;
  service?: string;
  q: string;
}

const WINDOW_MINUTES = [1, 2, 5, 10, 30, 60];
/** So that a rate outlasts a late or a lost report. */
const REPORTS_IN_WINDOW = 4;
const USUAL_INTERVAL_SECONDS = 60;

function windowFor(intervalSeconds = USUAL_INTERVAL_SECONDS): string {
  const least = (REPORTS_IN_WINDOW * Math.round(intervalSeconds)) / 60;
  return `${WINDOW_MINUTES.find((minutes) => minutes >= least) ?? Math.ceil(least)}m`;
}

function prometheusName(name: string, { kind, unit }: StoredMetric): string {
  // Only a gauge and a counter get a suffix for their type.
  const data: MetricData =
    kind === 'gauge'
      ? { type: 'gauge', points: [] }
      : { type: 'sum', isMonotonic: kind === 'counter', temporality: TEMPORALITY_CUMULATIVE, points: [] };
  return metricName({ ...newMetric(), name, unit, data }, {});
}

function notesOn(kind: MetricKind, measure: Measure, window: string): string[] {
  if (measure === 'value' || measure === 'quantiles') return [];
  if (isRunningTotal(measure)) return ['The query starts again from zero at a restart, where the chart goes on.'];
  const isPercentile = isHistogram(kind) && measure.startsWith('p');
  return [
    `The query looks back ${window}, so it is smoother than the chart.`,
    ...(isPercentile ? ['PromQL knows no minimum or maximum, so within a bucket its estimate can differ.'] : []),
  ];
}

export async function matchingQuery(
  database: Database,
  metric: StoredMetric,
  chart: ChartDescription,
): Promise<MatchingQuery> {
  const { service, q, measure, aggregate } = chart;
  const terms = parseSearch(q);
  // Throws for a search that the chart would refuse.
  pointFilter({ terms });
  const name = prometheusName(chart.name, metric);
  if (name === '') return { queries: [], warnings: ['Prometheus has no name for this metric.'], notes: [] };

  const known = await readKnownSeries(database, metric);
  const warnings: string[] = [];
  const leaveOut = (what: string, error: unknown): void => {
    if (!(error instanceof Untranslatable)) throw error;
    warnings.push(`${what} is left out: ${error.message}.`);
  };

  let series = service === undefined ? EVERYTHING : [[oneOf('job', known.jobs.length > 0 ? known.jobs : [service])]];
  for (const term of terms) {
    try {
      const narrowed = both([series, await matchersFor(term, known)]);
      if (narrowed.length === 0) throw new Untranslatable('it finds nothing of this metric');
      series = narrowed;
    } catch (error) {
      leaveOut(`“${q.slice(term.position.start, term.position.end)}”`, error);
    }
  }
  const by =
    chart.by === 'series'
      ? chart.by
      : chart.by.flatMap((field) => {
          try {
            return known.placesOf(field).slice(0, 1);
          } catch (error) {
            leaveOut(`Grouping by ${field.key}`, error);
            return [];
          }
        });
  if (known.sharesTargets) {
    warnings.push(
      'Prometheus can’t tell some of these resources apart, and mixes their series. Set service.instance.id.',
    );
  }

  const window = windowFor(known.intervalSeconds);
  const queries = queriesOf({ name, kind: metric.kind, measure, aggregate, by, series, window });
  return { queries, warnings, notes: notesOn(metric.kind, measure, window) };
}
