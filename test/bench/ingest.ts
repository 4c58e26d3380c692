import { setTimeout as delay } from 'node:timers/promises';
import type { Signal } from '../../electron/otlp/model';
import { decodeProtobuf } from '../../electron/otlp/protobuf/codec';
import type { Product } from '../support/product';
import { requestType } from '../support/reference-proto';
import { medianMs, report, residentMb, withProduct } from './measure';
import { grpcSender, httpSender, sendAll } from './senders';
import { ITEMS_PER_REQUEST, logRequests, pointRequests, spanRequests } from './standard-load';
import { withWindow } from './window';

export const REQUESTS_PER_MILLION = Math.ceil(1e6 / ITEMS_PER_REQUEST);
const LOADS = { traces: spanRequests(), logs: logRequests(), metrics: pointRequests() };
const COUNTED = { traces: 'spans', logs: 'logs', metrics: 'metricPoints' } as const;

/** Items a second, counting those that the store says it gained. */
export async function ingest(product: Product, signal: Signal, requests: number, protocol: 'gRPC' | 'HTTP' = 'HTTP') {
  const stored = async () => (await product.status()).counts[COUNTED[signal]];
  const sender = protocol === 'gRPC' ? grpcSender(product.grpcPort) : httpSender(product.httpPort);
  const before = await stored();
  const seconds = await sendAll(sender, signal, LOADS[signal], requests).finally(sender.close);
  return ((await stored()) - before) / seconds;
}

export async function benchDecoding() {
  const request = LOADS.traces();
  const rate = async (decode: () => unknown) => (ITEMS_PER_REQUEST / (await medianMs(decode, 301))) * 1000;
  report('A span on the wire', request.length / ITEMS_PER_REQUEST, 'bytes');
  report('Decoding alone', await rate(() => decodeProtobuf('traces', request)), 'spans/s');
  report('Decoding alone, by protobufjs', await rate(() => requestType('traces').decode(request)), 'spans/s');
}

export async function benchIngest() {
  const half = REQUESTS_PER_MILLION >> 1;
  const withUi = (use: (product: Product) => Promise<void>, view = 'traces') =>
    withProduct((product) =>
      withWindow(product, (page) => page.goto(`${product.origin}/${view}`).then(() => use(product))),
    );

  await withUi(async (product) =>
    report('Ingest over gRPC, from empty', await ingest(product, 'traces', half, 'gRPC'), 'spans/s'),
  );
  await withUi(async (product) => {
    report('Ingest over HTTP, from empty', await ingest(product, 'traces', half), 'spans/s');
    await ingest(product, 'traces', half);
    report('Ingest over HTTP, with a million stored', await ingest(product, 'traces', half), 'spans/s');
  });
  await withUi(async (product) => report('Ingest of logs', await ingest(product, 'logs', half), 'logs/s'), 'logs');
  await withUi(
    async (product) => report('Ingest of metric points', await ingest(product, 'metrics', half), 'points/s'),
    'metrics',
  );
  await withProduct(async (product) =>
    report('Ingest over HTTP, with no window open', await ingest(product, 'traces', half), 'spans/s'),
  );
}

export function benchMemory() {
  return withProduct(async (product) => {
    report('Memory, just started', residentMb(product.pid), 'MB');
    await delay(30_000);
    report('Memory, idle for half a minute', residentMb(product.pid), 'MB');
    let peak = 0;
    const sampler = setInterval(() => (peak = Math.max(peak, residentMb(product.pid))), 100);
    for (let millions = 2; millions <= 10; millions += 2) {
      peak = 0;
      const rate = await ingest(product, 'traces', 2 * REQUESTS_PER_MILLION);
      report(`Most memory on the way to ${millions} million spans, at ${Math.round(rate)}/s`, peak, 'MB');
    }
    clearInterval(sampler);
    report('On disk', (await product.status()).storedBytes / 1e6, 'MB');
  });
}
