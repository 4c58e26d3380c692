import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { defineExporter } from '../component/contract';

/** Stores what leaves a pipeline in the live session. */
export const viewerExporter = defineExporter({
  type: 'viewer',
  signals: SIGNALS,
  config: z.strictObject({}),
  create: (_config, { viewerSink }) => ({ export: viewerSink }),
});
