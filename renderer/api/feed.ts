/** Holds the event stream for any number of tabs. It runs in a shared worker, so it needs nothing of a page. */
import { createParser } from 'eventsource-parser';
import { HEARTBEAT_MS } from '../../electron/features/status/analysis/constants';
import type { Status } from '../../electron/features/status/contract';
import { streamUrl } from './client';
import { authorization } from './token';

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

export interface FeedRequest {
  /** Absent in a tab's first request. */
  version?: number;
  /** A worker can't read the page's storage. */
  token: string;
}

/**
 * A tab sends the version that it has, and gets one answer: the next state, or at the next tick the same one. So
 * nothing queues up for a frozen tab, and a closed one is forgotten.
 */
export class Feed {
  private state: FeedState = { version: 0, connection: 'connecting' };
  private readonly waiting = new Set<MessagePort>();
  private silentTicks = 0;
  private token = '';
  private isStreaming = false;
  private retry: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    setInterval(() => this.tick(), TICK_MS);
  }

  serve(tab: MessagePort): void {
    tab.onmessage = ({ data: { version, token } }: MessageEvent<FeedRequest>) => {
      this.token = token || this.token;
      // A new tab has just been served, and may have signed the browser in.
      if (version === undefined && !this.isStreaming) {
        this.state = { version: this.state.version, connection: 'connecting' };
        void this.connect();
      }
      if (version === this.state.version) this.waiting.add(tab);
      else tab.postMessage(this.state);
    };
  }

  private async connect(): Promise<void> {
    clearTimeout(this.retry);
    this.isStreaming = true;
    this.silentTicks = 0;
    const ending = await this.stream().catch(() => 'lost' as const);
    this.isStreaming = false;
    this.change(ending);
    this.retry = setTimeout(() => void this.connect(), RECONNECT_MS);
  }

  /** Resolves to how the stream ended. It uses fetch, since an EventSource can't send a header. */
  private async stream(): Promise<'lost' | 'refused'> {
    const url = streamUrl('GET /api/live', { heartbeat: 'true' });
    const { ok, body } = await fetch(url, { headers: authorization(this.token), cache: 'no-store' });
    if (!ok || !body) return 'refused';
    const parser = createParser({
      onEvent: ({ event, data }) => {
        this.silentTicks = 0;
        if (event !== 'heartbeat') this.change('open', JSON.parse(data) as Status);
        else if (this.state.connection === 'stalled') this.change('open', this.state.status);
      },
    });
    const reader = body.pipeThrough(new TextDecoderStream()).getReader();
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) parser.feed(chunk.value);
    return 'lost';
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
