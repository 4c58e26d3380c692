/** Pairs each client or producer span with the server or consumer span under it. */
import { getAttribute } from '../../../otlp/attributes';
import { SPAN_KINDS, STATUS_ERROR } from '../../../otlp/model';
import type { Attribute, Resource, Span } from '../../../otlp/model';
import type { Clock } from '../../component/clock';
import { collectorText } from '../../../otlp/collector-text';
import type { ServiceGraphConfig } from './config';

export type Side = 'client' | 'server';

/** One request from a service to another. A side with no service has not been seen yet. */
export interface Edge {
  services: Record<Side, string>;
  seconds: Record<Side, number>;
  connectionType: '' | 'messaging_system' | 'database' | 'virtual_node';
  isFailed: boolean;
  dimensions: Map<string, string>;
  /** The side that sent no span. */
  virtualSide?: Side;
  peer?: string;
  hasParent: boolean;
  expiresAt: number;
}

const SIDES: Record<string, Side> = { client: 'client', producer: 'client', server: 'server', consumer: 'server' };

/** The value of the first key that any of the lists has. */
function firstText(keys: string[], ...lists: Attribute[][]): string | undefined {
  for (const key of keys) {
    for (const attributes of lists) {
      const value = getAttribute(attributes, key);
      if (value !== undefined) return collectorText(value);
    }
  }
  return undefined;
}

export class EdgeStore {
  /** The oldest comes first. */
  private readonly waiting = new Map<string, Edge>();
  /** Spans that found the store full. Whoever reports them sets it back. */
  refused = 0;

  constructor(
    private readonly config: ServiceGraphConfig,
    private readonly clock: Clock,
    private readonly onComplete: (edge: Edge) => void,
  ) {}

  add(span: Span, resource: Resource): void {
    const side = SIDES[SPAN_KINDS[span.kind] ?? ''];
    const service = firstText(['service.name'], resource.attributes);
    if (!side || service === undefined) return;
    const clientId = side === 'client' ? span.spanId : span.parentSpanId;
    const key = `${span.traceId} ${clientId}`;
    const known = this.waiting.get(key);
    const edge = known ?? this.newEdge(clientId !== '');
    edge.services[side] = service;
    this.describe(edge, side, span, resource);
    if (edge.services.client && edge.services.server) {
      this.waiting.delete(key);
      this.onComplete(edge);
    } else if (known || this.waiting.size < this.config.store.max_items) this.waiting.set(key, edge);
    else this.refused++;
  }

  /** Gives up on the other side of those that have waited until then. A virtual node may stand for it. */
  expire(until: number): void {
    for (const [key, edge] of this.waiting) {
      if (edge.expiresAt > until) return;
      this.waiting.delete(key);
      if (this.config.virtual_node_peer_attributes.length === 0) continue;
      const complete = (side: Side, name: string): void => {
        edge.services[side] = name;
        this.onComplete({ ...edge, connectionType: 'virtual_node', virtualSide: side });
      };
      if (!edge.services.client && !edge.hasParent) complete('client', 'user');
      if (!edge.services.server) complete('server', edge.peer ?? 'unknown');
    }
  }

  private newEdge(hasParent: boolean): Edge {
    return {
      services: { client: '', server: '' },
      seconds: { client: 0, server: 0 },
      connectionType: '',
      isFailed: false,
      dimensions: new Map(),
      hasParent,
      expiresAt: this.clock.elapsed() + this.config.store.ttl,
    };
  }

  private describe(edge: Edge, side: Side, span: Span, resource: Resource): void {
    const { dimensions, virtual_node_peer_attributes: peerKeys, database_name_attributes: databaseKeys } = this.config;
    const kind = SPAN_KINDS[span.kind];
    // The Collector's times have no sign, so a span that ends before it starts lasts for centuries.
    edge.seconds[side] = Number(BigInt.asUintN(64, span.endTime - span.startTime)) / 1e9;
    edge.connectionType = kind === 'producer' || kind === 'consumer' ? 'messaging_system' : '';
    edge.isFailed ||= span.statusCode === STATUS_ERROR;
    for (const key of dimensions) {
      const text = firstText([key], resource.attributes, span.attributes);
      if (text !== undefined) edge.dimensions.set(`${side}_${key}`, text);
    }
    if (side === 'server') return;
    edge.peer = firstText(peerKeys, span.attributes);
    const database = firstText(databaseKeys, resource.attributes, span.attributes);
    if (database === undefined) return;
    edge.connectionType = 'database';
    edge.services.server = database;
    edge.seconds.server = edge.seconds.client;
  }
}
