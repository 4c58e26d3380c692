import type { Logger } from 'pino';
import { SIGNALS } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { ErrorPolicy, type ErrorMode } from '../../component/ottl';
import { watched } from '../../component/rules';
import { filterConfig, type ConditionGroup } from './config';
import { prune, type DropRules } from './prune';

/** Drops whatever meets any of the conditions. */
export const filterProcessor = defineProcessor({
  type: 'filter',
  signals: SIGNALS,
  config: filterConfig,
  create({ groups, errorMode }, context) {
    const own = groups[context.signal].map((group) => ({
      ...group,
      conditions: watched(context, 'condition', group.conditions),
    }));
    const dropRules = judgesFor(own, errorMode, context.logger);
    return {
      process(batch) {
        const kept = prune(batch, dropRules, (item, reason) => context.explain(item, reason));
        return kept.resources.length > 0 ? kept : undefined;
      },
    };
  },
});

function judgesFor(groups: ConditionGroup[], defaultMode: ErrorMode, logger: Logger): DropRules {
  const rules = groups.flatMap(({ conditions, errorMode = defaultMode }) => {
    const policy = new ErrorPolicy(errorMode, logger);
    return conditions.map((condition) => ({ condition, policy }));
  });
  const dropRules: DropRules = {};
  for (const context of new Set(rules.map(({ condition }) => condition.context))) {
    const own = rules.filter(({ condition }) => condition.context === context);
    dropRules[context] = (target) => own.find(({ condition, policy }) => policy.run(condition, target))?.condition.text;
  }
  return dropRules;
}
