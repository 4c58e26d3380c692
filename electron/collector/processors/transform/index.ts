import { SIGNALS, type Batch, type ValueMap } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { ErrorPolicy, forEachTarget, type ContextName } from '../../component/ottl';
import { watched } from '../../component/rules';
import { transformConfig, type StatementGroup } from './config';
import { regroup, ungroup } from './regroup';

type Step = StatementGroup & { policy: ErrorPolicy };

/** Edits telemetry with OTTL statements, one group after another. */
export const transformProcessor = defineProcessor({
  type: 'transform',
  signals: SIGNALS,
  config: transformConfig,
  create({ groups, errorMode, flattensLogs }, { signal, logger, watchRule }) {
    const steps = groups[signal].map((group) => ({
      ...group,
      conditions: watched({ watchRule }, 'condition', group.conditions),
      statements: watched({ watchRule }, 'statement', group.statements),
      policy: new ErrorPolicy(group.errorMode ?? errorMode, logger),
    }));
    return {
      process(batch) {
        const flattens = flattensLogs && batch.signal === 'logs';
        if (flattens) batch.resources = ungroup(batch.resources);
        runSteps(steps, batch);
        if (flattens) batch.resources = regroup(batch.resources);
        return batch;
      },
    };
  },
});

function runSteps(steps: Step[], batch: Batch): void {
  const sharedCaches: Partial<Record<ContextName, ValueMap>> = {};
  for (const { context, conditions, statements, sharesCache, policy } of steps) {
    forEachTarget(batch, context, (target) => {
      if (sharesCache) target.cache = sharedCaches[context] ??= { entries: [] };
      if (conditions.length > 0 && !policy.firstMatch(conditions, target)) return;
      for (const statement of statements) policy.run(statement, target);
    });
  }
}
