/** Which sets of labels CloudWatch makes metrics of. Each set is billed as a metric of its own. */
import type { Labels } from '../placeholders';

export const SCOPE_LABEL = 'OTelLib';
export const MAX_DIMENSIONS = 30;

export const ROLLUPS = ['ZeroAndSingleDimensionRollup', 'SingleDimensionRollupOnly', 'NoDimensionRollup'] as const;

interface Pattern {
  test(text: string): boolean;
}

export interface DimensionOptions {
  dimension_rollup_option: (typeof ROLLUPS)[number];
  metric_declarations: {
    dimensions: string[][];
    metric_name_selectors: Pattern[];
    label_matchers: { label_names: string[]; separator: string; regex: Pattern }[];
  }[];
}

function rollupsOf(labels: Labels, { dimension_rollup_option: option }: DimensionOptions): string[][] {
  const base = labels.has(SCOPE_LABEL) ? [SCOPE_LABEL] : [];
  const singles = [...labels.keys()].filter((name) => name !== SCOPE_LABEL).map((name) => [...base, name]);
  if (option === 'NoDimensionRollup' || singles.length === 0) return [];
  return option === 'SingleDimensionRollupOnly' ? singles : [base, ...singles];
}

/** With none, the value is only in the log. */
export function dimensionsOf(name: string, labels: Labels, options: DimensionOptions): string[][] {
  const matching = options.metric_declarations.filter(
    ({ metric_name_selectors, label_matchers }) =>
      metric_name_selectors.some((pattern) => pattern.test(name)) &&
      (label_matchers.length === 0 ||
        label_matchers.some(({ label_names, separator, regex }) =>
          regex.test(label_names.map((each) => labels.get(each) ?? '').join(separator || ';')),
        )),
  );
  if (options.metric_declarations.length > 0 && matching.length === 0) return [];
  const own =
    matching.length > 0
      ? matching.flatMap(({ dimensions }) => dimensions.filter((set) => set.every((each) => labels.has(each))))
      : [[...labels.keys()]];
  const sets = [...own, ...rollupsOf(labels, options)].map((set) => [...new Set(set)].sort());
  return [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()].filter(
    (set) => set.length <= MAX_DIMENSIONS,
  );
}
