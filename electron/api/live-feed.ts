import type { Context } from 'hono';
import { streamSSE } from 'hono/streaming';
import { HEARTBEAT_MS } from '../features/status/analysis/constants';
import type { EngineContext } from '../features/status/context';
import { statusView } from '../features/status/responses';

/** Each event is the whole state, so a slow client skips events and nothing queues up for it. */
export function liveFeed(http: Context, context: EngineContext, { heartbeat }: { heartbeat: boolean }): Response {
  const { sessions, activity } = context;
  return streamSSE(http, async (stream) => {
    let hasChanged = true;
    let wake = (): void => undefined;
    const onChange = (): void => {
      hasChanged = true;
      wake();
    };
    const beat = heartbeat ? setInterval(() => wake(), HEARTBEAT_MS).unref() : undefined;
    activity.on('change', onChange);
    stream.onAbort(onChange);
    try {
      while (!stream.aborted) {
        const woken = new Promise<void>((resolve) => (wake = resolve));
        const event = hasChanged
          ? { data: JSON.stringify(statusView(context, sessions.live)), retry: 1000 }
          : { event: 'heartbeat', data: '{}' };
        hasChanged = false;
        beat?.refresh();
        await stream.writeSSE(event);
        await woken;
      }
    } finally {
      clearInterval(beat);
      activity.off('change', onChange);
    }
  });
}
