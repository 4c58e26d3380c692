import { getAttribute } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import type { Point } from '../../../otlp/model';
import type { Target } from '../../component/ottl';
import { define, onlyIn, text } from '../../component/ottl/functions/define';

const anyPoint = ({ metric }: Target, test: (point: Point) => boolean): boolean =>
  metric !== undefined && pointsOf(metric).some(test);

/** The converters that only `filter` has. */
export const filterFunctions = onlyIn('metric', {
  HasAttrKeyOnDatapoint: define([text('key')], (key, target) =>
    anyPoint(target, (point) => getAttribute(point.attributes, key) !== undefined),
  ),
  HasAttrOnDatapoint: define([text('key'), text('expected_val')], (key, expected, target) =>
    anyPoint(target, (point) => getAttribute(point.attributes, key) === expected),
  ),
});
