/** The methods of grpc.health.v1.Health. A service's name is a pipeline's id, or '' for the whole collector. */
import { setTimeout as delay } from 'node:timers/promises';
import { delimited, varint } from '../../../otlp/protobuf/tags';
import type { GrpcCall, GrpcSide } from '../../component/net/grpc/service';
import { fieldsOf } from '../../component/net/rpc-status';
import { isServing, UnknownPipeline, type Report } from './report';

const CHECK_REQUEST = { service: delimited(1) };
const CHECK_RESPONSE = { status: varint(1) };
const [SERVING, NOT_SERVING, SERVICE_UNKNOWN] = [1, 2, 3];
const WATCH_EVERY_MS = 250;

const response = (status: number): Uint8Array => Uint8Array.of(CHECK_RESPONSE.status, status);

export function healthMethods(report: (pipeline: string) => Report | undefined): Omit<GrpcSide, 'config'> {
  const statusOf = ({ message }: GrpcCall): number => {
    const found = report(fieldsOf(message).text(CHECK_REQUEST.service));
    if (!found) return SERVICE_UNKNOWN;
    return found.healthy && isServing(found) ? SERVING : NOT_SERVING;
  };

  function check(call: GrpcCall): Promise<Uint8Array> {
    const status = statusOf(call);
    return status === SERVICE_UNKNOWN ? Promise.reject(new UnknownPipeline()) : Promise.resolve(response(status));
  }

  /** An unknown pipeline is no error here, since a reload may bring it. */
  async function* watch(call: GrpcCall, signal: AbortSignal): AsyncGenerator<Uint8Array> {
    for (let last: number | undefined; ;) {
      const status = statusOf(call);
      if (status !== last) yield response((last = status));
      if (signal.aborted) return;
      // One more look after the end, so that a watcher hears of a shutdown.
      await delay(WATCH_EVERY_MS, undefined, { signal }).catch(() => undefined);
    }
  }

  return { methods: { '/grpc.health.v1.Health/Check': check }, streams: { '/grpc.health.v1.Health/Watch': watch } };
}
