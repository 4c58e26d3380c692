import { batchOf, groupsOf, type Item } from '../../../otlp/batch';
import { cloneBatch, deepCopy } from '../../../otlp/clone';
import type { Batch, ResourceGroup } from '../../../otlp/model';
import { deliverOnce } from '../../component/batches/deliveries';
import { allBranches } from '../../component/batches/fan-out';
import { defineConnector } from '../../component/contract';
import { ErrorPolicy } from '../../component/ottl';
import { watched } from '../../component/rules';
import { routingConfig, type Route } from './config';
import { partition } from './partition';

interface Share {
  pipelines: string[];
  groups: ResourceGroup<Item>[];
}

/** Sends each item to the pipelines of the first route that it meets, or else to the default ones. */
export const routingConnector = defineConnector({
  type: 'routing',
  joins: { traces: ['traces'], metrics: ['metrics'], logs: ['logs'] },
  config: routingConfig,
  create({ table, default_pipelines, error_mode }, context) {
    const policy = new ErrorPolicy(error_mode, context.logger);
    const named = [...default_pipelines, ...table.flatMap(({ pipelines }) => pipelines)];
    const unknown = named.find((pipeline) => !context.pipelines.includes(pipeline));
    if (unknown !== undefined) {
      throw new Error(`"${unknown}" is not a ${context.to} pipeline that lists ${context.id} as a receiver`);
    }
    const routes = table.flatMap((route) =>
      watched(context, 'route', [route.test]).map((test) => ({ ...route, test })),
    );
    return {
      consume(batch) {
        // Statements may edit what they run on.
        const shares = divide(cloneBatch(batch), routes, default_pipelines, policy);
        return allBranches(
          shares.map(async ({ pipelines, groups }, route) => {
            if (pipelines.length === 0 || groups.length === 0) return;
            const share = { ...batch, ...batchOf(batch.signal, groups) };
            await deliverOnce(share, String(route), (each) => context.emit(each, pipelines));
          }),
        );
      },
    };
  },
});

function divide(batch: Batch, table: Route[], defaults: string[], policy: ErrorPolicy): Share[] {
  let left = batch;
  const shares = table.map(({ test, action, pipelines }) => {
    const { matched, rest } = partition(left, test.context, (target) => policy.run(test, target));
    if (action === 'move') left = rest;
    return { pipelines, groups: deepCopy(matched) };
  });
  return [...shares, { pipelines: defaults, groups: groupsOf(left) }];
}
