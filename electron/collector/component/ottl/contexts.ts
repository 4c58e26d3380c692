/** A context says what a statement runs on, and so which paths and enums it may use. */
import { groupsOf, pointsOf, type Item } from '../../../otlp/batch';
import { newResource } from '../../../otlp/create';
import type * as model from '../../../otlp/model';

const PARENTS = {
  resource: undefined,
  scope: 'resource',
  span: 'scope',
  spanevent: 'span',
  log: 'scope',
  metric: 'scope',
  datapoint: 'metric',
  exemplar: 'datapoint',
} as const;

export type ContextName = keyof typeof PARENTS;

/** From the outermost in. */
export const SIGNAL_CONTEXTS: Record<model.Signal, readonly ContextName[]> = {
  traces: ['resource', 'scope', 'span', 'spanevent'],
  metrics: ['resource', 'scope', 'metric', 'datapoint', 'exemplar'],
  logs: ['resource', 'scope', 'log'],
};

export function contextNamed(name: string): ContextName | undefined {
  if (name === 'instrumentation_scope') return 'scope';
  return Object.hasOwn(PARENTS, name) ? (name as ContextName) : undefined;
}

/** The context and those around it, whose paths it may use too. */
export function lineageOf(context: ContextName): ContextName[] {
  const parent = PARENTS[context];
  return parent ? [context, ...lineageOf(parent)] : [context];
}

/** One thing to run on, with all that encloses it: `{ resource, scope, span }` in the span context. */
export interface Target {
  resource: model.Resource;
  scope?: model.Scope;
  span?: model.Span;
  spanevent?: model.SpanEvent;
  log?: model.LogRecord;
  metric?: model.Metric;
  datapoint?: model.Point;
  exemplar?: model.Exemplar;
  /** For `resource.schema_url`. */
  group?: model.ResourceGroup<Item>;
  /** For `scope.schema_url`, and for editors that add a metric. */
  scoped?: model.ScopeGroup<Item>;
  /** For `otelcol.client`. */
  client?: model.Client;
  /** Made on first use. */
  cache?: model.ValueMap;
}

/** For what is constant. */
export const NO_TARGET: Target = { resource: newResource() };

export function resourceTarget(batch: model.Batch, group: model.ResourceGroup<Item>): Target {
  return { resource: group.resource, group, client: batch.client };
}

export function scopeTarget({ resource, group, client }: Target, scoped: model.ScopeGroup<Item>): Target {
  return { resource, group, client, scope: scoped.scope, scoped };
}

/** The target for a span, log or metric of the signal. */
export function itemTarget(
  { resource, group, client, scope, scoped }: Target,
  signal: model.Signal,
  item: Item,
): Target {
  if (signal === 'traces') return { resource, group, client, scope, scoped, span: item as model.Span };
  if (signal === 'logs') return { resource, group, client, scope, scoped, log: item as model.LogRecord };
  return { resource, group, client, scope, scoped, metric: item as model.Metric };
}

/** Visits everything in the batch that the context stands for, metrics that are added on the way included. */
export function forEachTarget(batch: model.Batch, context: ContextName, visit: (target: Target) => void): void {
  if (!SIGNAL_CONTEXTS[batch.signal].includes(context)) return;
  for (const group of groupsOf(batch)) {
    const resource = resourceTarget(batch, group);
    if (context === 'resource') visit(resource);
    else for (const scoped of group.scopes) visitScope(scopeTarget(resource, scoped), scoped.items);
  }

  function visitScope(scope: Target, items: Item[]): void {
    if (context === 'scope') visit(scope);
    else for (const item of items) visitItem(itemTarget(scope, batch.signal, item));
  }

  function visitItem(item: Target): void {
    if (context === 'spanevent') for (const spanevent of item.span?.events ?? []) visit({ ...item, spanevent });
    else if (context === 'metric' || !item.metric) visit(item);
    else for (const datapoint of pointsOf(item.metric)) visitPoint({ ...item, datapoint }, datapoint);
  }

  function visitPoint(target: Target, point: model.Point): void {
    if (context === 'datapoint') visit(target);
    else if ('exemplars' in point) for (const exemplar of point.exemplars) visit({ ...target, exemplar });
  }
}
