import { OTLP_DEFAULT_PORTS } from '../../../otlp/ports';
import type { Kind } from '../document';

/** A section of a component's config that has an `endpoint` to listen on. */
export interface Listener {
  path: string[];
  defaultPort: number;
}

/**
 * The types that really run in a rehearsal, each with the places where it listens. Any other gets a stand-in.
 * List a type only if it contacts nothing, takes no data from files, and writes nothing outside the data folder.
 */
export const ALLOWED: Record<Kind, Readonly<Record<string, Listener[]>>> = {
  receivers: {
    carbon: [{ path: [], defaultPort: 2003 }],
    jaeger: [
      { path: ['protocols', 'grpc'], defaultPort: 14250 },
      { path: ['protocols', 'thrift_http'], defaultPort: 14268 },
      { path: ['protocols', 'thrift_compact'], defaultPort: 6831 },
      { path: ['protocols', 'thrift_binary'], defaultPort: 6832 },
    ],
    nop: [],
    otlp: [
      { path: ['protocols', 'grpc'], defaultPort: OTLP_DEFAULT_PORTS.grpc },
      { path: ['protocols', 'http'], defaultPort: OTLP_DEFAULT_PORTS.http },
    ],
    statsd: [{ path: [], defaultPort: 8125 }],
    zipkin: [{ path: [], defaultPort: 9411 }],
  },
  processors: {
    attributes: [],
    batch: [],
    cumulative_to_delta: [],
    cumulativetodelta: [],
    delta_to_cumulative: [],
    deltatocumulative: [],
    delta_to_rate: [],
    deltatorate: [],
    filter: [],
    groupbyattrs: [],
    groupbytrace: [],
    k8s_attributes: [],
    k8sattributes: [],
    log_dedup: [],
    logdedup: [],
    memory_limiter: [],
    metrics_transform: [],
    metricsgeneration: [],
    metricstransform: [],
    probabilistic_sampler: [],
    redaction: [],
    resource: [],
    resource_detection: [],
    resourcedetection: [],
    span: [],
    tail_sampling: [],
    transform: [],
  },
  exporters: { debug: [], logging: [], nop: [], viewer: [] },
  connectors: {
    count: [],
    forward: [],
    routing: [],
    service_graph: [],
    servicegraph: [],
    span_metrics: [],
    spanmetrics: [],
  },
  extensions: {},
};
