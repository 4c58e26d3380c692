import { sortedLabels, type Labels } from '../../../formats/prometheus/samples';

export const NAME = '__name__';

/** A name that needs no quotes. */
export const isClassicLabel = (name: string): boolean => /^[a-zA-Z_]\w*$/.test(name);

export const only = (labels: Labels, names: readonly string[]): Labels =>
  new Map([...labels].filter(([name]) => names.includes(name)));

export const without = (labels: Labels, names: readonly string[]): Labels =>
  new Map([...labels].filter(([name]) => !names.includes(name)));

/** What is computed from a metric is no longer that metric. */
export const unnamed = (labels: Labels): Labels => without(labels, [NAME, '__type__', '__unit__']);

/** The labels that `by` and `on` keep, or those that `without` and `ignoring` leave. */
export interface Grouping {
  keeps: boolean;
  names: string[];
}

export const groupLabels = (labels: Labels, { keeps, names }: Grouping): Labels =>
  keeps ? only(labels, names) : without(labels, [NAME, ...names]);

/** Text that sorts as Prometheus sorts label sets. */
export const sortKey = (labels: Labels): string => sortedLabels(labels).flat().join('\0');

export const compareText = (a: string, b: string): number => (a < b ? -1 : a > b ? 1 : 0);

export function labelsText(labels: Labels): string {
  const pairs = sortedLabels(labels).map(([name, value]) => `${name}=${JSON.stringify(value)}`);
  return `{${pairs.join(', ')}}`;
}
