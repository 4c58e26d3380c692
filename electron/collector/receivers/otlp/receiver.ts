import { SIGNALS } from '../../../otlp/model';
import { defineReceiver, type ReceiverContext } from '../../component/contract';
import { GRPC_EXPORT_PATHS } from '../../component/net/grpc/paths';
import type { GrpcSide } from '../../component/net/grpc/service';
import { Server } from '../../component/net/server';
import { checkHasPipeline } from '../intake';
import { successProtobuf } from './responses';
import { defaultProtocols, otlpReceiverConfig } from './config';
import { otlpOverHttp } from './http-side';
import { JAEGER_GRPC_PATH, jaegerOverGrpc } from './other-protocols';
import { readProtobufRequest, takeInRequest } from './read-request';

/** Receives OTLP. Mixing up 4317 and 4318 is the commonest mistake, so each port serves both gRPC and HTTP. */
export const otlpReceiver = defineReceiver({
  type: 'otlp',
  signals: SIGNALS,
  config: otlpReceiverConfig,
  create({ protocols }, context) {
    const ports = (['grpc', 'http'] as const).flatMap((protocol) => {
      const config = protocols[protocol];
      const setting = context.id === 'otlp' ? `--${protocol}-port` : `protocols::${protocol}::endpoint`;
      return config ? [{ protocol, setting, config }] : [];
    });
    return new Server(context, ports, {
      grpc: { config: protocols.grpc ?? defaultProtocols.grpc, methods: grpcMethods(context) },
      http: otlpOverHttp(protocols.http ?? defaultProtocols.http, context),
    });
  },
});

function grpcMethods(context: ReceiverContext): GrpcSide['methods'] {
  const methods: GrpcSide['methods'] = { [JAEGER_GRPC_PATH]: () => Promise.reject(jaegerOverGrpc()) };
  for (const signal of SIGNALS) {
    methods[GRPC_EXPORT_PATHS[signal]] = async (call) => {
      checkHasPipeline(context, signal);
      return successProtobuf(await takeInRequest(context, readProtobufRequest(signal, call.message), call));
    };
  }
  return methods;
}
