/** `match_type: expr`: expressions over a metric's name, type and labels. */
import { getAttribute } from '../../../otlp/attributes';
import { pointsOf } from '../../../otlp/batch';
import type { Attribute, Metric } from '../../../otlp/model';
import { bool, compileTerm, text, type Term, type Vocabulary } from '../../component/expr';
import { failUnknown } from '../../component/ottl/error';
import { warn } from '../../component/ottl/warnings';

interface Subject {
  metric: Metric;
  labels: Attribute[];
}

const NAMES = new Map<string, Term<Subject>>([
  ['MetricName', ({ metric }) => metric.name],
  ['MetricType', ({ metric: { data } }) => data.type.charAt(0).toUpperCase() + data.type.slice(1)],
]);

function unknownName(name: string): Term<Subject> {
  warn(`as in the Collector, every request is refused: there is no ${name}, only MetricName and MetricType`);
  return () => failUnknown('name', name, [...NAMES.keys()]);
}

const VOCABULARY: Vocabulary<Subject> = {
  named: (name) => NAMES.get(name) ?? unknownName(name),
  functions: {
    HasLabel: ({ labels }, key) => getAttribute(labels, text(key)) !== undefined,
    Label({ labels }, key) {
      const value = getAttribute(labels, text(key));
      return typeof value === 'string' ? value : '';
    },
  },
};

/** A metric matches if any of its points does. */
export function compileExpr(source: string): (metric: Metric) => boolean {
  const term = compileTerm(source, VOCABULARY);
  return (metric) => pointsOf(metric).some(({ attributes }) => bool(term({ metric, labels: attributes })));
}
