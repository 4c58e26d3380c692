import { SIGNALS } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { otlpGrpcConfig, otlpGrpcSender } from '../../component/sending/otlp-grpc';

/** Sends OTLP over gRPC. */
export const otlpGrpcExporter = defineExporter({
  type: 'otlp_grpc',
  signals: SIGNALS,
  config: otlpGrpcConfig,
  create: otlpGrpcSender,
});
