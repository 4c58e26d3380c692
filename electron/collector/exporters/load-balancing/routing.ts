/** Splits a batch among the backends, by the routing key. */
import { randomBytes } from 'node:crypto';
import { getAttribute } from '../../../otlp/attributes';
import { batchOf, pointsOf, withPoints } from '../../../otlp/batch';
import type { Item, ItemVisitor } from '../../../otlp/batch';
import { SPAN_KINDS } from '../../../otlp/model';
import type {
  Attribute,
  Batch,
  LogRecord,
  Metric,
  Point,
  Resource,
  ResourceGroup,
  Scope,
  Signal,
  Span,
  Value,
} from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { groupItemsBy } from '../../component/batches/group-items';
import { attributesIdentity, metricIdentity } from '../../component/identity';
import { collectorText } from '../../../otlp/collector-text';
import type { LoadBalancingConfig, RoutingKey } from './config';
import type { HashRing } from './hash-ring';

/** The default comes first. */
export const KEYS_OF: Record<Signal, readonly [RoutingKey, ...RoutingKey[]]> = {
  traces: ['traceID', 'service', 'attributes'],
  logs: ['service', 'traceID', 'resource', 'attributes'],
  metrics: ['service', 'resource', 'metric', 'streamID', 'attributes'],
};

/** Undefined for an item that lacks what it is routed by. */
type Key = string | Uint8Array | undefined;

interface Routing {
  by: RoutingKey;
  names: string[];
}

/** Each name is looked up in the resource, then the scope, then the item. */
function attributesKey(
  names: string[],
  resource: Resource,
  scope: Scope,
  own: Attribute[],
  fields: Record<string, Value> = {},
): string {
  const valueOf = (name: string): Value =>
    getAttribute(resource.attributes, name) ??
    getAttribute(scope.attributes, name) ??
    (Object.hasOwn(fields, name) ? fields[name] : getAttribute(own, name)) ??
    '';
  return names.map((name) => `${name}=${collectorText(valueOf(name))}|`).join('');
}

function resourceKey(by: RoutingKey, { attributes }: Resource): Key {
  if (by === 'resource') return attributesIdentity(attributes);
  const service = getAttribute(attributes, 'service.name');
  return service === undefined ? undefined : collectorText(service);
}

/** As in the Collector, the first span of a trace under a scope decides for the others. */
function spanKeys({ by, names }: Routing): ItemVisitor<Span, Key> {
  const decided = new Map<Scope, Map<string, Key>>();
  return (span, resource, scope) => {
    if (by === 'traceID') return Buffer.from(span.traceId, 'hex');
    const kind = (SPAN_KINDS[span.kind] ?? '').replace(/^./, (letter) => letter.toUpperCase());
    const byTrace = decided.get(scope) ?? new Map<string, Key>();
    const key =
      byTrace.get(span.traceId) ??
      attributesKey(by === 'service' ? ['service.name'] : names, resource, scope, span.attributes, {
        'span.name': span.name,
        'span.kind': kind,
      });
    decided.set(scope, byTrace.set(span.traceId, key));
    return key;
  };
}

function logKey({ by, names }: Routing, log: LogRecord, resource: Resource, scope: Scope): Key {
  if (by === 'traceID') return log.traceId ? Buffer.from(log.traceId, 'hex') : randomBytes(16);
  if (by !== 'attributes') return resourceKey(by, resource);
  return attributesKey(names, resource, scope, log.attributes, {
    'log.severity': log.severityText,
    'log.body': log.body,
  });
}

function pointKeys({ by, names }: Routing, metric: Metric, resource: Resource, scope: Scope): (point: Point) => Key {
  if (by === 'attributes') return ({ attributes }) => attributesKey(names, resource, scope, attributes);
  if (by === 'streamID') {
    const identity = metricIdentity(metric, resource, scope);
    return ({ attributes }) => identity + attributesIdentity(attributes);
  }
  const key = by === 'metric' ? metric.name : resourceKey(by, resource);
  return () => key;
}

function splitMetrics(
  resources: ResourceGroup<Metric>[],
  routing: Routing,
  backendFor: (key: Key) => string | undefined,
): Map<string, ResourceGroup<Metric>[]> {
  const backends = new Map<Metric, string | undefined>();
  function partsOf(metric: Metric, resource: Resource, scope: Scope): Metric[] {
    const keyOf = pointKeys(routing, metric, resource, scope);
    return [...groupBy(pointsOf(metric), (point) => backendFor(keyOf(point)))].map(([backend, points]) => {
      const part = withPoints(metric, points);
      backends.set(part, backend);
      return part;
    });
  }
  const parted = resources.map((group) => ({
    ...group,
    scopes: group.scopes.map((scoped) => ({
      ...scoped,
      items: scoped.items.flatMap((metric) => partsOf(metric, group.resource, scoped.scope)),
    })),
  }));
  return groupItemsBy(parted, (part) => backends.get(part));
}

/** By backend. Logs and metrics that are routed by service, and have none, are in no share. */
export function route(batch: Batch, config: LoadBalancingConfig, ring: HashRing): Map<string, Batch> {
  const routing = { by: config.routing_key || KEYS_OF[batch.signal][0], names: config.routing_attributes };
  const backendFor = (key: Key): string | undefined => (key === undefined ? undefined : ring.backendFor(key));
  const spanKey = spanKeys(routing);
  const shares: Map<string, ResourceGroup<Item>[]> =
    batch.signal === 'metrics'
      ? splitMetrics(batch.resources, routing, backendFor)
      : batch.signal === 'logs'
        ? groupItemsBy(batch.resources, (...place) => backendFor(logKey(routing, ...place)))
        : groupItemsBy(batch.resources, (...place) => backendFor(spanKey(...place)));
  return new Map(
    [...shares].map(([backend, resources]) => [backend, { ...batchOf(batch.signal, resources), client: batch.client }]),
  );
}
