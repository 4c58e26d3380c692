import { code, counted } from '../finding';
import type { Rule } from '../finding';

/** Ids never stop coming, so fewer of them are proof enough. */
export const MIN_IDS = 25;
const MIN_VALUES = 100;

/** An attribute of a metric that has many values. */
export interface Dimension {
  service: string;
  metric: string;
  attribute: string;
  values: number;
  samples: string[];
  /** Of the whole metric. */
  series: number;
  key: number;
}

/** The machine or the source code sets a limit to these. */
const BOUNDED = /^(?:cpu|cpu\.logical_number|core|le|quantile|http\.route|rpc\.method|span\.name)$/;
const ID = /[0-9a-f]{8}-[0-9a-f]{4}-|[0-9a-f]{16}|^[^@\s]+@[^@\s]+\.\w+$/i;
const isId = (text: string): boolean => ID.test(text);

function isUnbounded({ attribute, values, samples }: Dimension): boolean {
  if (samples.every(isId)) return values >= MIN_IDS;
  return values >= MIN_VALUES && (!BOUNDED.test(attribute) || samples.every((text) => /\/\d+\b/.test(text)));
}

export const highCardinality: Rule<{ dimensions: Dimension[] }> = {
  id: 'high-cardinality',
  level: 'warning',
  find: ({ dimensions }) =>
    dimensions.filter(isUnbounded).map(({ service, metric, attribute, values, series, key }) => ({
      subject: [service, metric, attribute],
      title: `${attribute} multiplies the series of ${metric}`,
      services: [service],
      count: series,
      unit: 'series',
      why: `It has ${counted(values, 'value')}, and each is a series that the SDK keeps in memory and a backend stores and bills for.`,
      fix: `Leave ${code(attribute)} out of the measurement, or drop it with a view in the SDK. Values that are unique to a user or a request belong on spans.`,
      examples: [{ key }],
    })),
};
