import { messageOf } from '../../shared/errors';
import type { AlertEvent } from './contract';

const TIMEOUT_SECONDS = 5;

/** Resolves to what went wrong, if anything did. One attempt, and only to this very address. */
export async function callWebhook(url: string, event: AlertEvent): Promise<string | undefined> {
  const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
  const headers = { 'content-type': 'application/json', 'user-agent': 'spanlight' };
  try {
    const response = await fetch(url, {
      method: 'POST',
      headers,
      body: JSON.stringify(event),
      redirect: 'manual',
      signal,
    });
    await response.body?.cancel();
    if (response.ok) return undefined;
    return `The webhook answered ${response.status}${response.status < 400 ? '; redirects are not followed' : ''}.`;
  } catch (error) {
    if (signal.aborted) return `The webhook did not answer in ${TIMEOUT_SECONDS} seconds.`;
    return `The webhook could not be reached: ${messageOf((error instanceof Error && error.cause) || error)}`;
  }
}
