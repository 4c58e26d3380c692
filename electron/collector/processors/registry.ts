import type { ProcessorDefinition, Registry } from '../component/contract';

export const processors: Registry<ProcessorDefinition> = {
  attributes: async () => (await import('./attributes')).attributesProcessor,
  batch: async () => (await import('./batch')).batchProcessor,
  cumulative_to_delta: async () => (await import('./cumulative-to-delta')).cumulativeToDeltaProcessor,
  cumulativetodelta: async () => (await import('./cumulative-to-delta')).cumulativeToDeltaProcessor,
  filter: async () => (await import('./filter')).filterProcessor,
  memory_limiter: async () => (await import('./memory-limiter')).memoryLimiterProcessor,
  metrics_transform: async () => (await import('./metrics-transform')).metricsTransformProcessor,
  metricstransform: async () => (await import('./metrics-transform')).metricsTransformProcessor,
  probabilistic_sampler: async () => (await import('./probabilistic-sampler')).probabilisticSamplerProcessor,
  redaction: async () => (await import('./redaction')).redactionProcessor,
  resource: async () => (await import('./resource')).resourceProcessor,
  resource_detection: async () => (await import('./resource-detection')).resourceDetectionProcessor,
  resourcedetection: async () => (await import('./resource-detection')).resourceDetectionProcessor,
  tail_sampling: async () => (await import('./tail-sampling')).tailSamplingProcessor,
  transform: async () => (await import('./transform')).transformProcessor,
};
