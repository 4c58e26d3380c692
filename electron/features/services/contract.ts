import type { Signal } from '../../otlp/model';
import type { Nanos } from '../common/contract';
import type { Figures } from './analysis/tallies';

export type { Figures };

/** A service's figures are those of the spans that begin its work; an inferred node's, of the calls to it. */
export interface ServiceNode extends Figures {
  /** Its type, a colon and what names it, such as `service:cart`. */
  id: string;
  type: 'service' | 'database' | 'queue' | 'external';
  name: string;
  /** A database's host and namespace, or a queue's system. */
  detail: string;
  /** Finds its traces. */
  search: string;
  /** Empty for an inferred node. */
  signals: Signal[];
  /** The time of a service's latest record. */
  lastHeard?: Nanos;
}

export interface ServiceEdge extends Figures {
  from: string;
  to: string;
}

/** `GET /api/services`: services by name, then inferred nodes. Beyond `limit` nodes, the quietest are left out. */
export interface ServicesResponse {
  nodes: ServiceNode[];
  edges: ServiceEdge[];
  totalNodes: number;
  /** The time that rates are taken over. */
  seconds: number;
}

export interface OperationView extends Figures {
  /** Absent on the row that sums up a service's rarest span names. */
  name?: string;
  /** The service whose spans these are. */
  service: string;
  search: string;
  slowestTraceId?: string;
  /** A recent one. */
  failedTraceId?: string;
}

export interface InstanceView {
  /** `service.instance.id`, or else the host and process. Empty where the resource has none of these. */
  id: string;
  version: string;
  host: string;
  /** Name, language and version. */
  sdk: string;
  lastHeard: Nanos;
}

/** `GET /api/services/detail?node=`, or with `caller=` the edge from that node. Busiest and latest first. */
export interface ServiceDetailResponse {
  /** Finds the traces with these operations. A search can't say who called, so for an edge it may find more. */
  search: string;
  failedSearch: string;
  operations: OperationView[];
  totalOperations: number;
  instances: InstanceView[];
  totalInstances: number;
}
