import { z } from 'zod';
import { cloneBatch } from '../../otlp/clone';
import { defineConnector } from '../component/contract';

/** Joins pipelines of one signal. */
export const forwardConnector = defineConnector({
  type: 'forward',
  joins: { traces: ['traces'], metrics: ['metrics'], logs: ['logs'] },
  config: z.strictObject({}),
  create: (_config, context) => ({ consume: (batch) => context.emit(cloneBatch(batch)) }),
});
