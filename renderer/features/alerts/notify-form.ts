/** The part of a rule's form that says who is told. */
import {
  parseRecipients,
  parseSmtpServer,
  smtpServerText,
} from '../../../electron/features/alerts/analysis/email-text';
import { PAGERDUTY_URL, PRESET_NAMES } from '../../../electron/features/alerts/analysis/presets';
import type { AlertRule, RuleRequest } from '../../../electron/features/alerts/contract';
import type { FormField, FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import { SMTP_SECURITIES, WEBHOOK_PRESETS } from '../../../electron/store/settings/schemas/names';

const isPagerDuty = ({ preset }: FormValues): boolean => preset === 'pagerduty';
const hasEmail = ({ to }: FormValues): boolean => Boolean(to?.trim());
const logsIn = (values: FormValues): boolean => hasEmail(values) && Boolean(values.user?.trim());
const typesPassword = (values: FormValues): boolean => logsIn(values) && !values.passwordEnv?.trim();

const SECURITY_LABELS = { starttls: 'STARTTLS', tls: 'TLS', none: 'None' };

export const NOTIFY_FIELDS: FormField[] = [
  {
    name: 'preset',
    label: 'Post as',
    options: [
      { value: 'json', label: 'Plain JSON' },
      ...WEBHOOK_PRESETS.map((value) => ({ value, label: PRESET_NAMES[value] })),
    ],
  },
  {
    name: 'webhook',
    label: 'Webhook',
    placeholder: 'Optional: a URL that is told when it fires and resolves',
    isShown: ({ preset }) => preset === 'json',
  },
  {
    name: 'webhook',
    label: 'Webhook',
    placeholder: 'The URL of the channel’s incoming webhook',
    isShown: ({ preset }) => preset === 'slack' || preset === 'discord',
  },
  {
    name: 'routingKey',
    label: 'Integration key',
    placeholder: 'Of an Events API v2 integration',
    isSecret: true,
    isShown: isPagerDuty,
  },
  { name: 'eventsUrl', label: 'Events URL', placeholder: PAGERDUTY_URL, isShown: isPagerDuty },
  { name: 'to', label: 'Email to', placeholder: 'Optional: addresses, separated by commas' },
  { name: 'from', label: 'From', placeholder: 'The first recipient', isShown: hasEmail },
  { name: 'server', label: 'SMTP server', placeholder: 'smtp.example.com:587', isShown: hasEmail },
  {
    name: 'security',
    label: 'Security',
    options: SMTP_SECURITIES.map((value) => ({ value, label: SECURITY_LABELS[value] })),
    isShown: hasEmail,
  },
  { name: 'user', label: 'User', placeholder: 'Optional', isShown: hasEmail },
  {
    name: 'passwordEnv',
    label: 'Password in',
    placeholder: 'SMTP_PASSWORD',
    hint: 'The name of a variable in Spanlight’s environment. This keeps the password off the disk.',
    isShown: logsIn,
  },
  {
    name: 'password',
    label: 'Or password',
    hint: 'Stored in settings.json, and never shown again. Empty keeps the stored one.',
    isSecret: true,
    isShown: typesPassword,
  },
];

export function notifyValuesOf({ preset, webhook, routingKey, email }: Partial<AlertRule> = {}): FormValues {
  return {
    preset: preset ?? 'json',
    [preset === 'pagerduty' ? 'eventsUrl' : 'webhook']: webhook,
    routingKey,
    to: email?.to.join(', '),
    from: email?.from,
    server: email && smtpServerText(email),
    security: email?.security ?? 'starttls',
    user: email?.user,
    passwordEnv: email?.passwordEnv,
  };
}

export function notifyOf(values: FormValues): Pick<RuleRequest, 'webhook' | 'preset' | 'routingKey' | 'email'> {
  const given = (name: string): string | undefined => values[name]?.trim() || undefined;
  const email = {
    to: parseRecipients(values.to ?? ''),
    from: given('from'),
    ...parseSmtpServer(values.server ?? ''),
    security: SMTP_SECURITIES.find((each) => each === values.security),
    ...(logsIn(values) && { user: given('user'), passwordEnv: given('passwordEnv') }),
    ...(typesPassword(values) && { password: values.password || undefined }),
  };
  return {
    preset: WEBHOOK_PRESETS.find((each) => each === values.preset),
    ...(isPagerDuty(values)
      ? { webhook: given('eventsUrl'), routingKey: given('routingKey') }
      : { webhook: given('webhook') }),
    ...(hasEmail(values) && { email }),
  };
}
