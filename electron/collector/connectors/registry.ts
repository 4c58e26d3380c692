import type { ConnectorDefinition, Registry } from '../component/contract';

export const connectors: Registry<ConnectorDefinition> = {
  count: async () => (await import('./count')).countConnector,
  forward: async () => (await import('./forward')).forwardConnector,
  routing: async () => (await import('./routing')).routingConnector,
  service_graph: async () => (await import('./service-graph')).serviceGraphConnector,
  servicegraph: async () => (await import('./service-graph')).serviceGraphConnector,
  span_metrics: async () => (await import('./span-metrics')).spanMetricsConnector,
  spanmetrics: async () => (await import('./span-metrics')).spanMetricsConnector,
};
