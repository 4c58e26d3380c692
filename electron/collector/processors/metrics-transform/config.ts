import { z } from 'zod';
import { compileRegex, compiled } from '../../component/matching/regex';
import { matchType, textMatcher } from '../../component/matching/values';
import { withLeftovers } from '../../component/schema/leftovers';
import { currentReading, REFERENCE_VERSION } from '../../component/schema/reading';
import { emptyAsUnset } from '../../component/schema/schemas';

const name = z.string().min(1);
const labels = z.record(z.string(), z.string());
const aggregationType = z.enum(['sum', 'mean', 'min', 'max', 'median', 'count']);
export type AggregationType = z.output<typeof aggregationType>;

const text = z.string().default('');
/** A new value, in which `{{version}}` is that of the Collector. */
const withVersion = (value: string): string =>
  value.replaceAll(
    '{{version}}',
    () => currentReading().collectorVersion?.replace(/^v/, '') ?? `${REFERENCE_VERSION}.0`,
  );

type Action = z.ZodObject<{ action: z.ZodLiteral<string> }>;

function oneOf<Actions extends readonly [Action, ...Action[]]>(actions: Actions): z.ZodType<z.output<Actions[number]>> {
  const shapes: Partial<Record<string, z.ZodType>>[] = actions.map(({ shape }) => shape);
  const takes = (schema: z.ZodType | undefined, value: unknown): boolean =>
    schema !== undefined && (!value || !schema.safeParse(value).error?.issues.some(({ code }) => code !== 'custom'));
  return withLeftovers(
    z.discriminatedUnion('action', actions),
    'action',
    (kind) => actions.find(({ shape }) => shape.action.value === kind)?.keyof().options,
    (key, value) => shapes.some((shape) => Object.hasOwn(shape, key) && takes(shape[key], value)),
  );
}

const operation = oneOf([
  z.strictObject({ action: z.literal('add_label'), new_label: name, new_value: name.transform(withVersion) }),
  z.strictObject({
    action: z.literal('update_label'),
    label: name,
    new_label: text,
    value_actions: z.array(z.strictObject({ value: text, new_value: text.transform(withVersion) })).default([]),
  }),
  z.strictObject({ action: z.literal('delete_label_value'), label: text, label_value: text }),
  z.strictObject({ action: z.literal('toggle_scalar_data_type') }),
  z.strictObject({
    action: z.literal('experimental_scale_value'),
    experimental_scale: z.number().refine((factor) => factor !== 0, 'must not be 0'),
  }),
  z.strictObject({
    action: z.literal('aggregate_labels'),
    label_set: z.array(z.string()).default([]),
    aggregation_type: emptyAsUnset(aggregationType),
  }),
  z.strictObject({
    action: z.literal('aggregate_label_values'),
    label: text,
    aggregated_values: z.array(z.string()).default([]),
    new_value: text.transform(withVersion),
    aggregation_type: emptyAsUnset(aggregationType),
  }),
]);
export type Operation = z.output<typeof operation>;

const shared = {
  include: name,
  match_type: emptyAsUnset(matchType).default('strict'),
  experimental_match_labels: labels.default({}),
};
const operations = z.array(operation).default([]);

const transform = oneOf([
  z.strictObject({ ...shared, action: z.literal('update'), new_name: text, operations }),
  z.strictObject({ ...shared, action: z.literal('insert'), new_name: name, operations }),
  z.strictObject({
    ...shared,
    action: z.literal('combine'),
    new_name: name,
    aggregation_type: aggregationType,
    submatch_case: emptyAsUnset(z.enum(['lower', 'upper'])),
    operations,
  }),
  z.strictObject({ ...shared, action: z.literal('group'), group_resource_labels: labels }),
]).transform(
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
