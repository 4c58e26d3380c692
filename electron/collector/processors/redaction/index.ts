import { groupsOf, pointsOf } from '../../../otlp/batch';
import type { Item } from '../../../otlp/batch';
import { SIGNALS } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { redactionConfig } from './config';
import { Redactor } from './redactor';

function redactItem(redactor: Redactor, item: Item): void {
  const parts = 'data' in item ? pointsOf(item) : 'events' in item ? [item, ...item.events] : [item];
  for (const { attributes } of parts) redactor.redactAttributes(attributes);
  if ('body' in item) redactor.redactBody(item);
  if ('events' in item) redactor.redactName(item);
}

/** Removes attributes that are not allowed, and masks blocked values in the rest and in log bodies. */
export const redactionProcessor = defineProcessor({
  type: 'redaction',
  signals: SIGNALS,
  config: redactionConfig,
  create(config, context) {
    const redactor = new Redactor(config, context);
    return {
      start: () => redactor.start(),
      process(batch) {
        for (const { resource, scopes } of groupsOf(batch)) {
          redactor.redactAttributes(resource.attributes);
          for (const { scope, items } of scopes) {
            redactor.redactAttributes(scope.attributes);
            for (const item of items) redactItem(redactor, item);
          }
        }
        return batch;
      },
    };
  },
});
