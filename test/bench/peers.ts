/** The standard load against another program, which the user has started on loopback. */
import { setTimeout as delay } from 'node:timers/promises';
import { REQUESTS_PER_MILLION } from './ingest';
import { elapsedMs, medianMs, report, residentMb } from './measure';
import { httpSender, sendAll } from './senders';
import { measureSmallRequests } from './small-requests';
import { ITEMS_PER_REQUEST, spanRequests } from './standard-load';

const PATIENCE_MS = 600_000;

/** `NAME=OTLP_HTTP_PORT`, and for otel-desktop-viewer also `,UI_PORT,PID`. */
export async function benchPeer(spec: string) {
  const [name = '', numbers = ''] = spec.split('=');
  const [port = 0, uiPort, pid] = numbers.split(',').map(Number);
  const sender = httpSender(port);
  const nextRequest = spanRequests();
  const viewer = name === 'otel-desktop-viewer' && uiPort ? desktopViewer(uiPort) : undefined;
  const requests = REQUESTS_PER_MILLION >> 1;
  // otel-gui loads its schema on the first request, and refuses those that come meanwhile.
  await sender.send('traces', nextRequest());
  await viewer?.waitFor(ITEMS_PER_REQUEST);
  const sendHalfMillion = async () => {
    const goal = ((await viewer?.spanCount()) ?? 0) + requests * ITEMS_PER_REQUEST;
    await sendAll(sender, 'traces', nextRequest, requests);
    // It acknowledges before it stores.
    await viewer?.waitFor(goal);
  };
  report(
    `${name}: ingest over HTTP`,
    (requests * ITEMS_PER_REQUEST * 1000) / (await elapsedMs(sendHalfMillion)),
    'spans/s',
  );
  if (!viewer) await measureSmallRequests(name, port);
  if (viewer) {
    await sendHalfMillion();
    const field = { name: 'http.route', searchScope: 'attribute', attributeScope: 'span', type: 'string' };
    const byRoute = { id: '1', type: 'condition', query: { field, fieldOperator: '=', value: '/api/r7' } };
    const [{ traceID }] = await viewer.searchTraces();
    report(`${name}, a million spans: one trace`, await medianMs(() => viewer.call('searchSpans', [traceID])), 'ms');
    report(`${name}, a million spans: the list`, await medianMs(() => viewer.searchTraces()), 'ms');
    report(
      `${name}, a million spans: the list http.route=/api/r7`,
      await medianMs(() => viewer.searchTraces(byRoute)),
      'ms',
    );
    if (pid) report(`${name}, a million spans: memory after those`, residentMb(pid), 'MB');
  }
  sender.close();
}

function desktopViewer(uiPort: number) {
  async function call(method: string, params: unknown[] = []) {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    const answer: any = await (await fetch(`http://127.0.0.1:${uiPort}/rpc`, { method: 'POST', body })).json();
    if (answer.error) throw new Error(`${method}: ${answer.error.message}`);
    return answer.result;
  }
  const spanCount = async (): Promise<number> => (await call('getStats')).traces.spanCount;
  return {
    call,
    spanCount,
    searchTraces: (...query: unknown[]) => call('searchTraces', ['0', `${Date.now() + 60_000}000000`, ...query]),
    async waitFor(spans: number) {
      const giveUpAt = Date.now() + PATIENCE_MS;
      while ((await spanCount()) < spans) {
        if (Date.now() > giveUpAt) throw new Error(`Only ${await spanCount()} of ${spans} spans were stored.`);
        await delay(500);
      }
    },
  };
}
