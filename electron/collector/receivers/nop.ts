import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { defineReceiver } from '../component/contract';

/** Receives nothing: for a config that runs only for its extensions. */
export const nopReceiver = defineReceiver({
  type: 'nop',
  signals: SIGNALS,
  config: z.strictObject({}),
  create: () => ({}),
});
