import { z } from 'zod';
import { ALERT_MEASURES, ALERT_OPERATORS, SMTP_SECURITIES, WEBHOOK_PRESETS } from './names';

const DAY_SECONDS = 86_400;

/** Bare, so that it can't hold a second address or a header. */
const address = z
  .string()
  .max(254)
  .regex(/^[\w.!#$%&'*+/=?^`{|}~-]+@[a-z\d.-]+$/i, 'expected an address such as me@example.com');

export const emailFields = {
  to: z.array(address).min(1, 'name at least one recipient').max(50),
  from: address.optional().describe('Default: the first recipient'),
  host: z
    .string()
    .max(253)
    .regex(/^(?:[\w.-]+|[\da-f]*:[\da-f]*:[\da-f:.]*)$/i, 'expected the name or address of an SMTP server'),
  port: z.int().min(1).max(65_535).optional().describe('Default: 587 for `starttls`, 465 for `tls` and 25 for `none`'),
  security: z.enum(SMTP_SECURITIES).default('starttls'),
  user: z.string().min(1).max(254).optional(),
  passwordEnv: z
    .string()
    .regex(/^[a-z_]\w*$/i, 'expected the name of an environment variable')
    .optional()
    .describe("The variable of the engine's environment that holds the password"),
  password: z
    .string()
    .min(1)
    .max(1000)
    .optional()
    .describe('Never returned. Left out, the stored one is kept while the server and the user stay the same'),
};

export const alertRuleFields = {
  name: z.string().trim().min(1, 'a rule needs a name').max(200),
  enabled: z.boolean().default(true),
  signal: z.enum(['traces', 'logs', 'metrics']),
  q: z.string().max(10_000).default(''),
  metric: z.string().max(1000).optional(),
  measure: z.enum(ALERT_MEASURES).optional(),
  promql: z
    .string()
    .trim()
    .min(1, 'write a query')
    .max(10_000)
    .optional()
    .describe('For `metrics`: a query, in place of `metric`'),
  countsSeries: z
    .boolean()
    .optional()
    .describe(
      'Compares how many series `promql` returns, and not their values. Default: true if no threshold is given',
    ),
  operator: z.enum(ALERT_OPERATORS).default('>'),
  threshold: z.number().default(0),
  windowSeconds: z.number().min(1, 'at least a second').max(DAY_SECONDS, 'at most a day').default(60),
  forSeconds: z.number().min(0).max(DAY_SECONDS, 'at most a day').default(0),
  webhook: z.string().max(2000).optional(),
  preset: z.enum(WEBHOOK_PRESETS).optional().describe('The service whose body the webhook is sent'),
  routingKey: z.string().max(200).optional().describe("PagerDuty's integration key"),
  email: z.looseObject(emailFields).optional(),
};

export const storedAlert = z.looseObject({ id: z.string(), rule: z.looseObject(alertRuleFields) });
