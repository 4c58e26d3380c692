import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { attributeActions } from './attribute-actions';
import { eachResource } from './helpers';

/** Edits resource attributes. */
export const resourceProcessor = defineProcessor({
  type: 'resource',
  signals: SIGNALS,
  config: z.strictObject({ attributes: attributeActions }),
  create({ attributes: actions }, context) {
    const apply = actions(context);
    return eachResource((resource, { client }) => apply(resource.attributes, client));
  },
});
