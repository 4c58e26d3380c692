import { z } from 'zod';
import { AGGREGATES, MEASURES, METRIC_KINDS } from './names';

/** A chart of the dashboard. It names its metric, and so shows it in any session. */
export const pinnedChart = z.looseObject({
  service: z.string(),
  name: z.string(),
  kind: z.enum(METRIC_KINDS),
  unit: z.string(),
  measure: z.enum(MEASURES).optional(),
  aggregate: z.enum(AGGREGATES).optional(),
  by: z.string().optional(),
  q: z.string().optional(),
  /** Drawn in place of the metric. */
  promql: z.string().max(10_000).optional(),
  title: z.string().optional(),
  /** Default: lines over time. */
  display: z.enum(['figure', 'share']).optional(),
});
