import { SIGNALS } from '../../../otlp/model';
import type { Signal } from '../../../otlp/model';
import type { ReceiverContext } from '../../component/contract';
import type { HttpResponse, HttpCall, HttpSide } from '../../component/net/http/service';
import { Refused } from '../../component/net/refused';
import { encodeStatus } from '../../component/net/rpc-status';
import { checkHasPipeline } from '../intake';
import { successJson, successProtobuf } from './responses';
import type { HttpConfig } from './config';
import { otherProtocolAt } from './other-protocols';
import { readJsonRequest, readProtobufRequest, takeInRequest } from './read-request';
import { serves } from './url-path';

const JSON_TYPE = 'application/json';
const PROTOBUF_TYPE = 'application/x-protobuf';
const utf8 = new TextDecoder();

/** OTLP/HTTP, in protobuf and JSON. */
export function otlpOverHttp(config: HttpConfig, context: ReceiverContext): HttpSide {
  return {
    config,
    async handle(call) {
      const signal = signalAt(call.path, config);
      call.expectMethod('POST');
      checkHasPipeline(context, signal);
      const body = await call.body();
      if (!isProtobuf(call) && call.mediaType !== JSON_TYPE && body.length > 0) {
        const fix = `Send ${PROTOBUF_TYPE} or ${JSON_TYPE}: set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf.`;
        throw new Refused('unsupported', `the Content-Type "${call.mediaType}" is not OTLP`, fix);
      }
      const request = isProtobuf(call) ? readProtobufRequest(signal, body) : readJsonRequest(signal, utf8.decode(body));
      const partial = await takeInRequest(context, request, call);
      return answer(isProtobuf(call) ? successProtobuf(partial) : successJson(signal, partial));
    },
    signalAt: (path) => findSignal(path, config),
    explain: (refused, call) =>
      answer(
        isProtobuf(call)
          ? encodeStatus(refused)
          : JSON.stringify({ code: refused.status.grpc, message: refused.explanation }),
      ),
  };
}

function isProtobuf({ mediaType }: HttpCall): boolean {
  return mediaType === PROTOBUF_TYPE || mediaType === 'application/protobuf';
}

function answer(body: string | Uint8Array): HttpResponse {
  return { type: typeof body === 'string' ? JSON_TYPE : PROTOBUF_TYPE, body };
}

function findSignal(path: string, config: HttpConfig): Signal | undefined {
  const pathOf = (signal: Signal): string => config[`${signal}_url_path`];
  return SIGNALS.filter((signal) => serves(pathOf(signal), path)).sort(
    (a, b) => pathOf(b).length - pathOf(a).length,
  )[0];
}

function signalAt(path: string, config: HttpConfig): Signal {
  const signal = findSignal(path, config);
  if (signal) return signal;
  const fix = /\/v1\/\w+\/+v1\//.test(path)
    ? 'Take the path off OTEL_EXPORTER_OTLP_ENDPOINT: the SDK adds it.'
    : `Set OTEL_EXPORTER_OTLP_ENDPOINT to the bare address. A per-signal setting, such as ` +
      `OTEL_EXPORTER_OTLP_TRACES_ENDPOINT, needs its full path: ` +
      `${SIGNALS.map((name) => config[`${name}_url_path`]).join(', ')}.`;
  throw otherProtocolAt(path) ?? new Refused('notFound', `nothing is served at the path ${path}`, fix);
}
