import { z } from 'zod';
import { ALERT_MEASURES, ALERT_OPERATORS } from './names';

const DAY_SECONDS = 86_400;

export const alertRuleFields = {
  name: z.string().trim().min(1, 'a rule needs a name').max(200),
  enabled: z.boolean().default(true),
  signal: z.enum(['traces', 'logs', 'metrics']),
  q: z.string().max(10_000).default(''),
  metric: z.string().max(1000).optional(),
  measure: z.enum(ALERT_MEASURES).optional(),
  operator: z.enum(ALERT_OPERATORS).default('>'),
  threshold: z.number().default(0),
  windowSeconds: z.number().min(1, 'at least a second').max(DAY_SECONDS, 'at most a day').default(60),
  forSeconds: z.number().min(0).max(DAY_SECONDS, 'at most a day').default(0),
  webhook: z.string().max(2000).optional(),
};

export const storedAlert = z.looseObject({ id: z.string(), rule: z.looseObject(alertRuleFields) });
