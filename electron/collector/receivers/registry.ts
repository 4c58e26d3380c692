import type { ReceiverDefinition, Registry } from '../component/contract';

export const receivers: Registry<ReceiverDefinition> = {
  carbon: async () => (await import('./carbon')).carbonReceiver,
  file_log: async () => (await import('./file-log')).fileLogReceiver,
  filelog: async () => (await import('./file-log')).fileLogReceiver,
  host_metrics: async () => (await import('./host-metrics')).hostMetricsReceiver,
  hostmetrics: async () => (await import('./host-metrics')).hostMetricsReceiver,
  jaeger: async () => (await import('./jaeger')).jaegerReceiver,
  nop: async () => (await import('./nop')).nopReceiver,
  otlp: async () => (await import('./otlp/receiver')).otlpReceiver,
  prometheus: async () => (await import('./prometheus')).prometheusReceiver,
  statsd: async () => (await import('./statsd')).statsdReceiver,
  zipkin: async () => (await import('./zipkin')).zipkinReceiver,
};
