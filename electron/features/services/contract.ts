import { z } from 'zod';
import { SIGNALS } from '../../otlp/model';
import { listParams, Nanos } from '../common/contract';
import type { Routes } from '../common/route';

export type { Figures } from './analysis/tallies';

const figures = z.object({
  count: z.number(),
  errors: z.number(),
  perSecond: z.number(),
  p50Ns: z.number(),
  p95Ns: z.number(),
  p99Ns: z.number(),
});

const ServiceNode = figures
  .extend({
    id: z.string().describe('Its type, a colon and what names it, such as `service:cart`'),
    type: z.enum(['service', 'database', 'queue', 'external']),
    name: z.string(),
    detail: z.string().describe("A database's host and namespace, or a queue's system"),
    search: z.string().describe('Finds its traces'),
    signals: z.array(z.enum(SIGNALS)).describe('Empty for an inferred node'),
    lastHeard: Nanos.optional().describe("The time of a service's latest record"),
  })
  .meta({
    id: 'ServiceNode',
    description:
      "A service's figures are those of the spans that begin its work; an inferred node's, of the calls to it",
  });
export type ServiceNode = z.infer<typeof ServiceNode>;

const ServiceEdge = figures.extend({ from: z.string(), to: z.string() });
export type ServiceEdge = z.infer<typeof ServiceEdge>;

const ServicesResponse = z.object({
  nodes: z
    .array(ServiceNode)
    .describe('Services by name, then inferred nodes. Beyond `limit`, the quietest are left out'),
  edges: z.array(ServiceEdge),
  totalNodes: z.number(),
  seconds: z.number().describe('The time that rates are taken over'),
});
export type ServicesResponse = z.infer<typeof ServicesResponse>;

const OperationView = figures.extend({
  name: z.string().optional().describe("Absent on the row that sums up a service's rarest span names"),
  service: z.string().describe('The service whose spans these are'),
  search: z.string(),
  slowestTraceId: z.string().optional(),
  failedTraceId: z.string().optional().describe('A recent one'),
});
export type OperationView = z.infer<typeof OperationView>;

const InstanceView = z.object({
  id: z
    .string()
    .describe('`service.instance.id`, or else the host and process. Empty where the resource has none of these'),
  version: z.string(),
  host: z.string(),
  sdk: z.string().describe('Name, language and version'),
  lastHeard: Nanos,
});
export type InstanceView = z.infer<typeof InstanceView>;

const ServiceDetailResponse = z.object({
  search: z
    .string()
    .describe("Finds the traces with these operations. A search can't say who called, so for an edge it may find more"),
  failedSearch: z.string(),
  operations: z.array(OperationView).describe('The busiest first'),
  totalOperations: z.number(),
  instances: z.array(InstanceView).describe('The latest first'),
  totalInstances: z.number(),
});
export type ServiceDetailResponse = z.infer<typeof ServiceDetailResponse>;

export const SERVICE_ROUTES = {
  'GET /api/services': {
    summary: 'Read the map of services and the calls between them',
    params: listParams,
    response: ServicesResponse,
  },
  'GET /api/services/detail': {
    summary: 'List the operations and instances of a node, or the operations of an edge',
    params: listParams.extend({
      node: z.string('expected a node id, such as service:cart').describe("A node's id"),
      caller: z.string().optional().describe('For an edge: the id of the node that it comes from'),
    }),
    response: ServiceDetailResponse,
  },
} satisfies Routes;
