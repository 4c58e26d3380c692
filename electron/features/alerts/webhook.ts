import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../shared/errors';
import { oneLine, PAGERDUTY_URL, PRESET_BODIES, PRESET_NAMES } from './analysis/presets';
import type { AlertEvent, AlertRule } from './contract';

const TIMEOUT_SECONDS = 5;
const MOST_ATTEMPTS = 3;
const LONGEST_PAUSE_SECONDS = 60;
const LONGEST_REASON = 200;

type Webhook = Pick<AlertRule, 'webhook' | 'preset' | 'routingKey'>;

interface Failure {
  message: string;
  /** Set where the service asks for another attempt. */
  pauseSeconds?: number;
}

export const hasWebhook = ({ webhook, preset }: Webhook): boolean => Boolean(webhook) || preset === 'pagerduty';

/** Resolves to what went wrong, if anything did. It posts only to this very address. */
export async function callWebhook(hook: Webhook, event: AlertEvent): Promise<string | undefined> {
  const body = JSON.stringify(hook.preset ? PRESET_BODIES[hook.preset](event, hook.routingKey) : event);
  for (let attempt = 1; ; attempt++) {
    const failure = await post(hook, body);
    if (failure?.pauseSeconds === undefined || attempt === MOST_ATTEMPTS) return failure?.message;
    await sleep(Math.min(failure.pauseSeconds, LONGEST_PAUSE_SECONDS) * 1000, undefined, { ref: false });
  }
}

async function post({ webhook = PAGERDUTY_URL, preset }: Webhook, body: string): Promise<Failure | undefined> {
  const who = preset ? PRESET_NAMES[preset] : 'The webhook';
  const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  const headers = { 'content-type': 'application/json', 'user-agent': 'spanlight' };
  try {
    const response = await fetch(webhook, { method: 'POST', headers, body, redirect: 'manual', signal });
    const { ok, status } = response;
    const reason = preset && status >= 400 ? await startOf(response) : await response.body?.cancel();
    if (ok) return undefined;
    const message = `${who} answered ${status}${status < 400 ? '; redirects are not followed' : ''}${reason ? `: ${reason}` : '.'}`;
    // A chat service that failed may yet have posted the message, where PagerDuty knows a repeat by its key.
    const isRetried = preset && (status === 429 || (status >= 500 && preset === 'pagerduty'));
    return {
      message,
      ...(isRetried && { pauseSeconds: Math.max(0, Number(response.headers.get('retry-after'))) || 2 }),
    };
  } catch (error) {
    if (signal.aborted) return { message: `${who} did not answer in ${TIMEOUT_SECONDS} seconds.` };
    return { message: `${who} could not be reached: ${messageOf((error instanceof Error && error.cause) || error)}` };
  }
}

/** The services say in a few words why they refuse. */
async function startOf({ body }: Response): Promise<string> {
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    return oneLine(new TextDecoder().decode(chunk.subarray(0, LONGEST_REASON))).trim();
  }
  return '';
}
