/** Times the log routes over a million logs, and completion over a million spans. */
import { randomUUID } from 'node:crypto';
import { log, logs, MS, START } from '../support/telemetry';
import { ingest, REQUESTS_PER_MILLION } from './ingest';
import { medianMs, report, withProduct } from './measure';

const ITEMS = 1_000_000;
const LOGS_PER_REQUEST = 5000;

const MESSAGES = [
  (id: string) => `GET /api/orders/${id} answered 200 in ${id.length} ms`,
  (id: string) => `${id} left the queue`,
  (id: string) => `{"event":"checkout","order":"${id}","items":3}`,
  () => 'Cache refreshed',
];

const logAt = (index: number) =>
  log({
    time: START + BigInt(index) * MS,
    severityNumber: index % 50 === 0 ? 17 : 9,
    body: MESSAGES[index % MESSAGES.length]!(randomUUID()),
    attrs: { 'http.route': `/api/r${index % 37}` },
  });

const REQUESTS = [
  'logs?limit=200&column=http.route',
  'logs/histogram',
  'logs/patterns',
  `logs/${ITEMS / 2}/context`,
  'search/noise?signal=logs&term=body="<*> left the queue"',
  'logs?q=timeout',
  'logs?q=body.items=3',
  'traces?q={kind=server} >> {status=error}',
  'search/hints?q=http.rout=/api/r7',
  'search/keys?signal=traces&text=ht',
  'search/values?signal=traces&key=http.route',
  'search/values?signal=traces&key=request.id&text=a',
];

export function benchSearchAids() {
  return withProduct(async (product) => {
    for (let sent = 0; sent < ITEMS; sent += LOGS_PER_REQUEST) {
      const records = Array.from({ length: LOGS_PER_REQUEST }, (_, index) => logAt(sent + index));
      await product.send(logs(records, { 'service.name': `service-${sent % 7}` }));
    }
    await ingest(product, 'traces', REQUESTS_PER_MILLION);
    for (const path of REQUESTS) report(path, await medianMs(() => product.get(`/api/${path}`), 3), 'ms');
  });
}
