import { SIGNALS } from '../../../../otlp/model';
import type { Signal } from '../../../../otlp/model';

export const GRPC_EXPORT_PATHS: Record<Signal, string> = {
  traces: '/opentelemetry.proto.collector.trace.v1.TraceService/Export',
  metrics: '/opentelemetry.proto.collector.metrics.v1.MetricsService/Export',
  logs: '/opentelemetry.proto.collector.logs.v1.LogsService/Export',
};

export const signalOfGrpcPath = (path: string): Signal | undefined =>
  SIGNALS.find((signal) => GRPC_EXPORT_PATHS[signal] === path);
