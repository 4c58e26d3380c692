import { messageOf } from '../../shared/errors';
import { alertValueText } from './analysis/conditions';
import { oneLine, titleOf } from './analysis/presets';
import type { AlertEvent, AlertRule, Email } from './contract';

const TIMEOUT_MS = 10_000;
const PORTS = { starttls: 587, tls: 465, none: 25 };

/** As the settings hold it. */
export type StoredRule = Omit<AlertRule, 'email'> & { email?: Email };

export function withoutPassword(rule: StoredRule): AlertRule {
  return rule.email ? { ...rule, email: { ...rule.email, password: undefined } as AlertRule['email'] } : rule;
}

const loginOf = ({ host, port, security, user }: Email): string =>
  JSON.stringify([host, port ?? PORTS[security], security, user]);

/** Callers never see a stored password, so an edit keeps it, but never for another server or user. */
export function withStoredPassword(email: Email, stored?: Email): Email {
  if (!email.user || email.password || email.passwordEnv) return email;
  if (stored?.password && loginOf(stored) === loginOf(email)) return { ...email, password: stored.password };
  throw new Error(`Give the password of ${email.user} at ${email.host}, or the variable that holds it.`);
}

/** Resolves to what went wrong, if anything did. One attempt. */
export async function sendEmail(email: Email, event: AlertEvent): Promise<string | undefined> {
  const { to, from = to[0], host, security, port = PORTS[security], user, passwordEnv } = email;
  const pass = passwordEnv ? process.env[passwordEnv] : email.password;
  if (passwordEnv && !pass) return `No email was sent: ${passwordEnv} is not set in Spanlight's environment.`;
  try {
    const { createTransport } = await import('nodemailer');
    const { rejected } = await createTransport({
      host,
      port,
      secure: security === 'tls',
      requireTLS: security === 'starttls',
      ignoreTLS: security === 'none',
      auth: user ? { user, pass } : undefined,
      dnsTimeout: TIMEOUT_MS,
      connectionTimeout: TIMEOUT_MS,
      greetingTimeout: TIMEOUT_MS,
      socketTimeout: TIMEOUT_MS,
    }).sendMail({
      from: { name: 'Spanlight', address: from ?? '' },
      to,
      subject: oneLine(titleOf(event)),
      headers: { 'Auto-Submitted': 'auto-generated' },
      text: [
        `${event.name} is ${event.state}.`,
        '',
        `Condition: ${event.condition}`,
        `Value: ${event.value === null ? 'no data' : alertValueText(event.value)}`,
        `Since: ${event.time}`,
      ].join('\n'),
    });
    const refused = to.filter((address) => rejected.includes(address));
    return refused.length > 0 ? `${host} refused the email to ${refused.join(', ')}.` : undefined;
  } catch (error) {
    // A server may quote what it was sent.
    const reason = pass ? messageOf(error).replaceAll(pass, '[REDACTED]') : messageOf(error);
    return `No email was sent through ${host}: ${oneLine(reason)}`;
  }
}
