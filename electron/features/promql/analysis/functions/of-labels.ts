/** The functions that make, or sort by, labels. */
import type { RE2JS } from 're2js';
import { setLabel, type Labels } from '../../../../formats/prometheus/samples';
import { messageOf } from '../../../../shared/errors';
import { expandTemplate } from '../../../../shared/regex';
import { executionError } from '../errors';
import { compareText, NAME } from '../labels';
import { distinct, sortByLabels, type Context, type Vector } from '../series';
import type { Expr } from '../syntax/ast';
import { wholeRegex } from '../syntax/matchers';

const MAX_VALUE_LENGTH = 100_000;

/** Gives each series the label, where `valueOf` has a value for it. */
export async function relabel(
  vector: Vector,
  name: string,
  context: Context,
  valueOf: (labels: Labels) => string | undefined,
): Promise<Vector> {
  await context.budget.each(vector, (series) => {
    const value = valueOf(series.labels);
    if (value === undefined) return;
    // Nested calls can double a value again and again.
    if (value.length > MAX_VALUE_LENGTH)
      throw executionError(`a label value is longer than ${MAX_VALUE_LENGTH} characters`);
    context.budget.take(value.length / 8);
    series.labels = new Map(series.labels);
    setLabel(series.labels, name, value);
  });
  return distinct(vector, context);
}

export function labelReplace(
  vector: Vector,
  [target = '', template = '', source = '', pattern = '']: string[],
  context: Context,
): Promise<Vector> {
  let regex: RE2JS;
  try {
    regex = wholeRegex(pattern);
  } catch (error) {
    throw executionError(`invalid regular expression in label_replace(): ${messageOf(error)}`);
  }
  return relabel(vector, target, context, (labels) => {
    const match = regex.matcher(labels.get(source) ?? '');
    if (!match.find()) return undefined;
    return expandTemplate(regex, template, (group) => (group <= regex.groupCount() ? (match.group(group) ?? '') : ''));
  });
}

export function labelJoin(
  vector: Vector,
  [target = '', separator = '', ...sources]: string[],
  context: Context,
): Promise<Vector> {
  return relabel(vector, target, context, (labels) => sources.map((name) => labels.get(name) ?? '').join(separator));
}

/** Numbers within the values sort as numbers. */
export async function sortByLabel(vector: Vector, names: string[], { budget }: Context): Promise<Vector> {
  const padded = (value = ''): string => value.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  const keyed = await budget.map(await sortByLabels(vector, budget), (series) => ({
    series,
    key: names.map((name) => padded(series.labels.get(name))).join('\0'),
  }));
  return keyed.sort((a, b) => compareText(a.key, b.key)).map(({ series }) => series);
}

/** What a selector tells of the series that it did not find: the labels that it gives one exact value. */
export function absentLabels(expr: Expr | undefined): Labels {
  const labels: Labels = new Map();
  const seen = new Set<string>();
  for (const { name, operator, value } of expr && 'matchers' in expr ? expr.matchers : []) {
    const isExact = operator === '=' && !seen.has(name);
    if (operator === '=') seen.add(name);
    setLabel(labels, name, isExact && name !== NAME ? value : '');
  }
  return labels;
}
