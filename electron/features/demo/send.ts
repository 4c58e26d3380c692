import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch } from '../../otlp/model';
import { encodeProtobuf } from '../../otlp/protobuf/codec';
import { Shop } from './shop/shop';

const HISTORY_MS = 5 * 60_000;
const LONGEST_STEP_MS = 60_000;
const TICK_MS = 500;
const BUSY_STATUSES = [429, 503];
const RESTART_PATIENCE_MS = 5000;

type FindOrigin = () => string | Promise<string>;
type Post = (batch: Batch) => Promise<void>;

async function request(origin: string, batch: Batch, signal: AbortSignal): Promise<Response> {
  const headers = { 'content-type': 'application/x-protobuf', 'user-agent': 'spanlight-demo' };
  const options = { method: 'POST', headers, body: encodeProtobuf(batch), signal, redirect: 'manual' } as const;
  try {
    const response = await fetch(`${origin}/v1/${batch.signal}`, options);
    await response.arrayBuffer();
    return response;
  } catch (cause) {
    throw new Error(`Nothing answers OTLP over HTTP at ${origin}.`, { cause });
  }
}

function poster(findOrigin: FindOrigin, signal: AbortSignal): Post {
  let origin: string | undefined;

  /** A new config may restart the receiver, and on another port. */
  async function reach(batch: Batch): Promise<Response> {
    for (let waitedMs = 0; ; waitedMs += TICK_MS) {
      try {
        origin ??= await findOrigin();
        return await request(origin, batch, signal);
      } catch (error) {
        if (waitedMs >= RESTART_PATIENCE_MS) throw error;
        origin = undefined;
        await sleep(TICK_MS, undefined, { signal });
      }
    }
  }

  return async (batch) => {
    for (;;) {
      const { ok, status, url } = await reach(batch);
      // A config need not have a pipeline for logs or metrics.
      if (ok || (status === 404 && batch.signal !== 'traces')) return;
      if (!BUSY_STATUSES.includes(status)) throw new Error(`${url} answered with status ${status}.`);
      await sleep(TICK_MS, undefined, { signal });
    }
  };
}

/** Sends five minutes of the demo shop's history, then its live traffic. Resolves once aborted, or after `seconds`. */
export async function sendDemoTraffic(findOrigin: FindOrigin, signal: AbortSignal, seconds = Infinity): Promise<void> {
  const endMs = Date.now() + seconds * 1000;
  const post = poster(findOrigin, signal);
  try {
    // A computer that has slept starts afresh, so as not to replay the night.
    do await sendUnlessFarBehind(post, signal, endMs);
    while (Date.now() < endMs);
  } catch (error) {
    if (!signal.aborted) throw error;
  }
}

async function sendUnlessFarBehind(post: Post, signal: AbortSignal, endMs: number): Promise<void> {
  let sentUpToMs = Date.now() - HISTORY_MS;
  const shop = new Shop(randomUUID(), sentUpToMs);
  while (sentUpToMs < endMs && Date.now() - sentUpToMs < 2 * HISTORY_MS) {
    const nowMs = Date.now();
    sentUpToMs = Math.min(nowMs, sentUpToMs + LONGEST_STEP_MS);
    for (const batch of shop.advanceTo(sentUpToMs)) await post(batch);
    if (sentUpToMs === nowMs) await sleep(TICK_MS, undefined, { signal });
  }
}
