import type { Logger } from 'pino';
import { SIGNALS } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { ErrorPolicy, type ErrorMode } from '../../component/ottl';
import { filterConfig, type ConditionGroup } from './config';
import { prune, type Judges } from './prune';

/** Drops whatever meets any of the conditions. */
export const filterProcessor = defineProcessor({
  type: 'filter',
  signals: SIGNALS,
  config: filterConfig,
  create({ groups, errorMode }, context) {
    const judges = judgesFor(groups[context.signal], errorMode, context.logger);
    return {
      process(batch) {
        const kept = prune(batch, judges, (item, reason) => context.explain(item, reason));
        return kept.resources.length > 0 ? kept : undefined;
      },
    };
  },
});

function judgesFor(groups: ConditionGroup[], defaultMode: ErrorMode, logger: Logger): Judges {
  const rules = groups.flatMap(({ conditions, errorMode = defaultMode }) => {
    const policy = new ErrorPolicy(errorMode, logger);
    return conditions.map((condition) => ({ condition, policy }));
  });
  const judges: Judges = {};
  for (const context of new Set(rules.map(({ condition }) => condition.context))) {
    const own = rules.filter(({ condition }) => condition.context === context);
    judges[context] = (target) => own.find(({ condition, policy }) => policy.run(condition, target))?.condition.text;
  }
  return judges;
}
