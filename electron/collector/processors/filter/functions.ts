import { getAttribute } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import type { Value } from '../../../otlp/model';
import type { Target } from '../../component/ottl';
import { fail } from '../../component/ottl/error';
import { define, fixedText, onlyIn } from '../../component/ottl/functions/define';
import { warn } from '../../component/ottl/warnings';

/** From the first point that has the key. */
function firstValue({ metric }: Target, key: string): Value | undefined {
  if (!metric || metric.data.type === 'empty') fail('the metric has no type');
  for (const { attributes } of pointsOf(metric)) {
    const value = getAttribute(attributes, key);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** The converters that only `filter` has. */
export const filterFunctions = onlyIn('metric', {
  HasAttrKeyOnDatapoint: define([fixedText('key')], (key, target) => firstValue(target, key) !== undefined),
  HasAttrOnDatapoint: {
    ...define([fixedText('key'), fixedText('expected_val')], (key, expected, target) => {
      const value = firstValue(target, key);
      return value !== undefined && (typeof value === 'string' ? value : '') === expected;
    }),
    review: () => warn('as in the Collector, HasAttrOnDatapoint looks only at the first point that has the key'),
  },
});
