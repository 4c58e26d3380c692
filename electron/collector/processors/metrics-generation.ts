import { z } from 'zod';
import { getAttribute, setAttribute } from '../../otlp/attributes';
import { deepCopy } from '../../otlp/clone';
import { newMetric } from '../../otlp/create';
import type { Attribute, Metric, NumberPoint, ResourceGroup } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { valueIdentity } from '../component/identity';
import { watched } from '../component/rules';
import { currentReading, remark } from '../component/schema/reading';

/** Undefined where there is no result. */
const OPERATIONS = {
  '': () => undefined,
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => (b === 0 ? undefined : a / b),
  percent: (a, b) => (b === 0 ? undefined : (a / b) * 100),
} satisfies Record<string, (a: number, b: number) => number | undefined>;

const rule = z
  .strictObject({
    name: z.string().min(1),
    unit: z.string().default(''),
    type: z.enum(['calculate', 'scale']),
    metric1: z.string().min(1),
    metric2: z.string().default(''),
    operation: z.enum(['', 'add', 'subtract', 'multiply', 'divide', 'percent']).default(''),
    scale_by: z.number().default(0),
  })
  .refine(({ type, metric2 }) => type !== 'calculate' || metric2 !== '', 'the type calculate needs metric2')
  .refine(({ type, scale_by: by }) => type !== 'scale' || by > 0, 'the type scale needs a scale_by above 0')
  .refine(({ name, metric1, metric2 }) => name !== metric1 && name !== metric2, {
    path: ['name'],
    message: 'must differ from metric1 and metric2',
  })
  .transform((fields, issues) => {
    if (fields.operation === '')
      remark(issues, [], { message: 'makes no metric, since it has no operation' }, fields.name);
    return { ...fields, pairsPoints: currentReading().featureGates?.has('metricsgeneration.MatchAttributes') ?? false };
  });
type Rule = z.output<typeof rule>;

type Operand = Pick<NumberPoint, 'value' | 'attributes'>;

const numbersOf = ({ data }: Metric): NumberPoint[] =>
  data.type === 'gauge' || data.type === 'sum' ? data.points : [];

/** What each point of `metric1` is combined with. Without the feature gate, that is the first point of `metric2`. */
function operandsOf({ type, metric2, scale_by, pairsPoints }: Rule, byName: Map<string, Metric>): Operand[] {
  if (type === 'scale') return [{ value: scale_by, attributes: [] }];
  const second = byName.get(metric2);
  if (!second) return [];
  return pairsPoints ? numbersOf(second) : [{ value: numbersOf(second)[0]?.value ?? 0, attributes: [] }];
}

function agree(first: Attribute[], second: Attribute[]): boolean {
  return second.every(({ key, value }) => {
    const own = getAttribute(first, key);
    return own === undefined || valueIdentity(own) === valueIdentity(value);
  });
}

function calculate(point: NumberPoint, operand: Operand, { operation }: Rule): NumberPoint[] {
  const value = OPERATIONS[operation](Number(point.value), Number(operand.value));
  if (value === undefined || !agree(point.attributes, operand.attributes)) return [];
  const result = { ...deepCopy(point), value };
  for (const { key, value } of operand.attributes) setAttribute(result.attributes, key, deepCopy(value));
  return [result];
}

/** `byName` has the resource's metrics as they came, so no rule can build on another's. Returns whether it made any. */
function generate(settings: Rule, { scopes }: ResourceGroup<Metric>, byName: Map<string, Metric>): boolean {
  const operands = byName.has(settings.metric1) ? operandsOf(settings, byName) : [];
  let hasMade = false;
  for (const { items } of scopes) {
    for (const source of items.filter(({ name }) => name === settings.metric1)) {
      const points = numbersOf(source).flatMap((point) => operands.flatMap((each) => calculate(point, each, settings)));
      if (points.length === 0) continue;
      // The Collector gives a new sum no temporality.
      const kind =
        source.data.type === 'sum'
          ? ({ type: 'sum', temporality: 0, isMonotonic: false } as const)
          : ({ type: 'gauge' } as const);
      items.push({ ...newMetric(), name: settings.name, unit: settings.unit, data: { ...kind, points } });
      hasMade = true;
    }
  }
  return hasMade;
}

/** Makes new metrics by arithmetic on those of the same resource and batch. */
export const metricsGenerationProcessor = defineProcessor({
  type: 'metricsgeneration',
  signals: ['metrics'],
  config: z.strictObject({ rules: z.array(rule).default([]) }),
  create({ rules }, context) {
    const runnable = watched(
      context,
      'action',
      rules.map((each) => ({ text: each.name, run: generate.bind(undefined, each) })),
    );
    return {
      process(batch) {
        for (const group of batch.signal === 'metrics' ? batch.resources : []) {
          const byName = new Map(group.scopes.flatMap(({ items }) => items).map((metric) => [metric.name, metric]));
          for (const { run } of runnable) run(group, byName);
        }
        return batch;
      },
    };
  },
});
