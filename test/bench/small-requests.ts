/** An SDK that sends each span as it ends. */
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { MS, span, traces } from '../support/telemetry';
import { medianMs, report, withProduct } from './measure';
import { httpSender, sendAll } from './senders';

const REQUESTS = 10_000;

export function oneSpanRequests(count: number) {
  const startTime = BigInt(Date.now()) * MS;
  const attrs = { 'http.request.method': 'GET', 'http.route': '/api/items', 'http.response.status_code': 200n };
  const requests = Array.from({ length: count }, () =>
    encodeProtobuf(traces([span({ startTime, endTime: startTime + 5n * MS, attrs })])),
  );
  return () => requests.pop()!;
}

/** The first round warms the receiver up. */
export async function measureSmallRequests(name: string, port: number) {
  const sender = httpSender(port);
  const next = oneSpanRequests(3 * REQUESTS);
  await sendAll(sender, 'traces', next, REQUESTS);
  report(
    `${name}: one span a request, eight in flight`,
    REQUESTS / (await sendAll(sender, 'traces', next, REQUESTS)),
    'spans/s',
  );
  const ms = await medianMs(() => sender.send('traces', next()), REQUESTS / 2);
  report(`${name}: one at a time, to the acknowledgement`, ms * 1000, 'µs');
  sender.close();
}

export const benchSmallRequests = () => withProduct((product) => measureSmallRequests('Spanlight', product.httpPort));
