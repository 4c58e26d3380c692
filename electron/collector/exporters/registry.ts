import type { ExporterDefinition, Registry } from '../component/contract';

export const exporters: Registry<ExporterDefinition> = {
  awscloudwatchlogs: async () => (await import('./aws/cloudwatch-logs')).awsCloudWatchLogsExporter,
  awsemf: async () => (await import('./aws/emf')).awsEmfExporter,
  awsxray: async () => (await import('./aws/xray')).awsXrayExporter,
  debug: async () => (await import('./debug')).debugExporter,
  file: async () => (await import('./file')).fileExporter,
  load_balancing: async () => (await import('./load-balancing')).loadBalancingExporter,
  loadbalancing: async () => (await import('./load-balancing')).loadBalancingExporter,
  jaeger: async () => (await import('./jaeger')).jaegerExporter,
  logging: async () => (await import('./debug')).loggingExporter,
  nop: async () => (await import('./nop')).nopExporter,
  otlp: async () => (await import('./otlp/grpc')).otlpGrpcExporter,
  otlp_grpc: async () => (await import('./otlp/grpc')).otlpGrpcExporter,
  otlp_http: async () => (await import('./otlp/http')).otlpHttpExporter,
  otlphttp: async () => (await import('./otlp/http')).otlpHttpExporter,
  prometheus: async () => (await import('./prometheus/endpoint')).prometheusExporter,
  prometheus_remote_write: async () => (await import('./prometheus/remote-write')).prometheusRemoteWriteExporter,
  prometheusremotewrite: async () => (await import('./prometheus/remote-write')).prometheusRemoteWriteExporter,
  splunk_hec: async () => (await import('./splunk-hec')).splunkHecExporter,
  viewer: async () => (await import('./viewer')).viewerExporter,
  zipkin: async () => (await import('./zipkin')).zipkinExporter,
};
