import { z } from 'zod';
import { compileRegex, compiled } from '../../component/matching/regex';
import { matchType, textMatcher } from '../../component/matching/values';

const name = z.string().min(1);
const labels = z.record(z.string(), z.string());
const aggregationType = z.enum(['sum', 'mean', 'min', 'max', 'median', 'count']);
export type AggregationType = z.output<typeof aggregationType>;

const operation = z.discriminatedUnion('action', [
  z.strictObject({ action: z.literal('add_label'), new_label: name, new_value: name }),
  z.strictObject({
    action: z.literal('update_label'),
    label: name,
    new_label: name.optional(),
    value_actions: z.array(z.strictObject({ value: z.string(), new_value: z.string() })).default([]),
  }),
  z.strictObject({ action: z.literal('delete_label_value'), label: name, label_value: z.string() }),
  z.strictObject({ action: z.literal('toggle_scalar_data_type') }),
  z.strictObject({
    action: z.literal('experimental_scale_value'),
    experimental_scale: z.number().refine((factor) => factor !== 0, 'must not be 0'),
  }),
  z.strictObject({
    action: z.literal('aggregate_labels'),
    label_set: z.array(z.string()).default([]),
    aggregation_type: aggregationType.optional(),
  }),
  z.strictObject({
    action: z.literal('aggregate_label_values'),
    label: name,
    aggregated_values: z.array(z.string()),
    new_value: z.string(),
    aggregation_type: aggregationType.optional(),
  }),
]);
export type Operation = z.output<typeof operation>;

const shared = {
  include: name,
  match_type: matchType.default('strict'),
  experimental_match_labels: labels.default({}),
};
const operations = z.array(operation).default([]);

const transform = z
  .discriminatedUnion('action', [
    z.strictObject({ ...shared, action: z.literal('update'), new_name: name.optional(), operations }),
    z.strictObject({ ...shared, action: z.literal('insert'), new_name: name, operations }),
    z.strictObject({
      ...shared,
      action: z.literal('combine'),
      new_name: name,
      aggregation_type: aggregationType,
      submatch_case: z.enum(['lower', 'upper']).optional(),
      operations,
    }),
    z.strictObject({ ...shared, action: z.literal('group'), group_resource_labels: labels }),
  ])
  .transform(
    compiled((fields) => ({
      ...fields,
      pattern: fields.match_type === 'regexp' ? compileRegex(fields.include) : undefined,
      labelTests: Object.entries(fields.experimental_match_labels).map(([key, wanted]) => ({
        key,
        matches: textMatcher(fields.match_type, [wanted]),
      })),
    })),
  );
export type Transform = z.output<typeof transform>;

export const metricsTransformConfig = z.strictObject({ transforms: z.array(transform).default([]) });
