import { z } from 'zod';
import { forEachItem, groupsOf, pointsOf } from '../../otlp/batch';
import { SIGNALS } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { matchProperties, selector } from '../component/matching/properties';
import { attributeActions } from './attribute-actions';

/** Edits the attributes of spans, log records and metric points. */
export const attributesProcessor = defineProcessor({
  type: 'attributes',
  signals: SIGNALS,
  config: z.strictObject({
    actions: attributeActions,
    include: matchProperties.optional(),
    exclude: matchProperties.optional(),
  }),
  create({ actions, ...sections }, context) {
    const apply = actions(context);
    const isSelected = selector(context.signal, sections);
    for (const [name, section] of Object.entries(sections)) {
      if (context.signal !== 'metrics' || !section?.keys.includes('resources')) continue;
      context.logger.warn(`${name}::resources has no effect on metrics, as in the Collector: only metric_names does`);
    }
    return {
      process(batch) {
        forEachItem(groupsOf(batch), (item, resource, scope) => {
          if (!isSelected(item, resource, scope)) return;
          for (const { attributes } of 'data' in item ? pointsOf(item) : [item]) apply(attributes, batch.client);
        });
        return batch;
      },
    };
  },
});
