/**
 * A browser opens at most six connections to one server, so a stream for each tab would leave none for requests. All
 * tabs share one, which a worker holds: it outlives any tab, and runs while a tab is frozen.
 */
import { Feed, TICK_MS, type FeedRequest, type FeedState } from './feed';
import { currentToken } from './token';

const MOST_SILENT_TICKS = 3;

function ownFeed(): MessagePort {
  const { port1, port2 } = new MessageChannel();
  new Feed().serve(port1);
  return port2;
}

export function followFeed(onChange: (state: FeedState) => void): void {
  let port: MessagePort | undefined;
  let silentTicks = 0;

  function listen(next: MessagePort): void {
    port?.close();
    port = next;
    let version: number | undefined;
    const ask = (known?: number): void =>
      next.postMessage({ version: known, token: currentToken() } satisfies FeedRequest);
    next.onmessage = ({ data: state }: MessageEvent<FeedState>) => {
      silentTicks = 0;
      ask(state.version);
      if (state.version !== version) onChange(state);
      version = state.version;
    };
    ask();
  }

  // The worker dies with the process that runs it, as when a tab crashes, and nothing tells the other tabs.
  const watch = setInterval(() => {
    silentTicks += 1;
    if (silentTicks === MOST_SILENT_TICKS) joinWorker();
  }, TICK_MS);

  function doWithoutWorker(): void {
    clearInterval(watch);
    listen(ownFeed());
  }

  function joinWorker(): void {
    silentTicks = 0;
    try {
      const worker = new SharedWorker(new URL('./feed-worker.ts', import.meta.url), { type: 'module' });
      worker.onerror = () => port === worker.port && doWithoutWorker();
      listen(worker.port);
    } catch {
      // Some browsers have no shared workers, or forbid them.
      doWithoutWorker();
    }
  }
  joinWorker();
}
