/** Holds the event stream for any number of tabs. It runs in a shared worker, so it needs nothing of a page. */
import { HEARTBEAT_MS } from '../../electron/features/status/analysis/constants';
import type { Status } from '../../electron/features/status/contract';
import { streamUrl } from './client';

const RECONNECT_MS = 1000;
/** Silence is counted in ticks, not by the clock, so that time in which the browser slept too does not count. */
export const TICK_MS = HEARTBEAT_MS;
const MOST_SILENT_TICKS = 3;

export interface FeedState {
  /** Rises with each change. */
  version: number;
  /** `stalled`: the stream is open, but even its heartbeat has stopped. */
  connection: 'connecting' | 'open' | 'stalled' | 'lost' | 'refused';
  status?: Status;
}

/**
 * A tab sends the version that it has, and gets one answer: the next state, or at the next tick the same one. So
 * nothing queues up for a frozen tab, and a closed one is forgotten.
 */
export class Feed {
  private state: FeedState = { version: 0, connection: 'connecting' };
  private readonly waiting = new Set<MessagePort>();
  private silentTicks = 0;
  private retry: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.connect();
    setInterval(() => this.tick(), TICK_MS);
  }

  serve(tab: MessagePort): void {
    tab.onmessage = ({ data: version }: MessageEvent<number | undefined>) => {
      if (version === this.state.version) this.waiting.add(tab);
      else tab.postMessage(this.state);
    };
    // A new tab has just been served, and may have signed the browser in.
    if (this.retry !== undefined) {
      this.state = { version: this.state.version, connection: 'connecting' };
      this.connect();
    }
  }

  private connect(): void {
    clearTimeout(this.retry);
    this.retry = undefined;
    this.silentTicks = 0;
    const stream = new EventSource(streamUrl('GET /api/live', { heartbeat: 'true' }));
    stream.onmessage = ({ data }: MessageEvent<string>) => {
      this.silentTicks = 0;
      this.change('open', JSON.parse(data) as Status);
    };
    stream.addEventListener('heartbeat', () => {
      this.silentTicks = 0;
      if (this.state.connection === 'stalled') this.change('open', this.state.status);
    });
    stream.onerror = () => {
      // The browser closes the stream itself only when the server answered, and said no.
      this.change(stream.readyState === EventSource.CLOSED ? 'refused' : 'lost');
      stream.close();
      this.retry = setTimeout(() => this.connect(), RECONNECT_MS);
    };
  }

  private tick(): void {
    this.silentTicks += 1;
    if (this.silentTicks === MOST_SILENT_TICKS) this.change('stalled', this.state.status);
    else this.answerWaiting();
  }

  private change(connection: FeedState['connection'], status?: Status): void {
    this.state = { version: this.state.version + 1, connection, status };
    this.answerWaiting();
  }

  private answerWaiting(): void {
    for (const tab of this.waiting) tab.postMessage(this.state);
    this.waiting.clear();
  }
}
