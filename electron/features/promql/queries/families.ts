/** A session's metrics under the names that Prometheus gives them. */
import { metricName, prometheusUnit } from '../../../formats/prometheus/names';
import { newMetric } from '../../../otlp/create';
import { TEMPORALITY_DELTA, type MetricData, type MetricType } from '../../../otlp/model';
import type { Database } from '../../../store/database/database';
import { sql } from '../../../store/database/sql';
import { NAME } from '../analysis/labels';
import type { Matcher } from '../analysis/syntax/ast';
import type { Metadata } from '../contract';

export type Suffix = '' | '_bucket' | '_sum' | '_count';

export interface Family extends Metadata {
  name: string;
  /** The names with dots that it also has: OpenTelemetry's own, and that with Prometheus's suffixes. */
  dottedNames: string[];
  pointType: MetricType;
  isDelta: boolean;
  /** Its rows of `metrics`. `target_info` has none, and is made from resources. */
  rows: { id: number; source_id: number }[];
}

export const TARGET_INFO: Family = {
  name: 'target_info',
  dottedNames: [],
  type: 'gauge',
  help: 'Target metadata',
  unit: '',
  pointType: 'gauge',
  isDelta: false,
  rows: [],
};

interface MetricRow extends Pick<Family, 'name' | 'unit' | 'help' | 'rows'> {
  type: MetricType;
  is_monotonic: boolean;
  temporality: number;
}

function toFamily({ name, unit, help, rows, type, is_monotonic, temporality }: MetricRow): Family {
  const data = { type, isMonotonic: is_monotonic, temporality, points: [] } as MetricData;
  const metric = { ...newMetric(), name, unit, data };
  const numberType = is_monotonic ? 'counter' : 'gauge';
  return {
    name: metricName(metric, {}),
    // A name that needs no quotes must mean here what it means in Prometheus.
    dottedNames: /^[a-zA-Z_:][\w:]*$/.test(name) ? [] : [name, metricName(metric, { keepsUtf8: true })],
    type: type === 'sum' ? numberType : type === 'exponentialHistogram' ? 'histogram' : type,
    help,
    unit: prometheusUnit(unit),
    pointType: type,
    isDelta: temporality === TEMPORALITY_DELTA,
    rows,
  };
}

export async function readFamilies(database: Database): Promise<Family[]> {
  const rows = await database.all<MetricRow>(sql`
    SELECT name, unit, type, is_monotonic, temporality, max(description) AS help,
      list({id: id, source_id: source_id}) AS rows
    FROM metrics WHERE type <> 'empty' GROUP BY ALL ORDER BY name, unit, type, is_monotonic, temporality`);
  return rows.map(toFamily).filter(({ name }) => name !== '');
}

export function suffixesOf({ pointType }: Family): Suffix[] {
  if (pointType === 'histogram') return ['_bucket', '_sum', '_count'];
  return pointType === 'summary' ? ['', '_sum', '_count'] : [''];
}

/** The label that tells apart the series which one point gives a name. */
export function stepLabelOf({ pointType }: Family, suffix: Suffix): string | undefined {
  if (suffix === '_bucket') return 'le';
  return pointType === 'summary' && suffix === '' ? 'quantile' : undefined;
}

function meetsName({ operator, value, matches }: Matcher, { name, dottedNames }: Family, suffix: Suffix): boolean {
  // Otherwise `.*duration` would find more here than in Prometheus.
  const mayBeDotted = !operator.endsWith('~') || /\\\.|\[\.]/.test(value);
  const names = [name, ...(mayBeDotted ? dottedNames : [])].map((each) => each + suffix);
  return operator.startsWith('=') ? names.some(matches) : names.every(matches);
}

/** Those of the family's names that the matchers allow. */
export function matchingSuffixes(family: Family, matchers: Matcher[]): Suffix[] {
  const onName = matchers.filter(({ name }) => name === NAME);
  return suffixesOf(family).filter((suffix) => onName.every((matcher) => meetsName(matcher, family, suffix)));
}
