import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { defineExporter } from '../component/contract';

/** Accepts everything and keeps nothing. */
export const nopExporter = defineExporter({
  type: 'nop',
  signals: SIGNALS,
  config: z.strictObject({}),
  create: () => ({ export() {} }),
});
