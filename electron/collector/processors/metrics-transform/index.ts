import { setAttribute } from '../../../otlp/attributes';
import { filterItems, pointsOf, withPoints } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import type { Metric, Point, ResourceGroup, ScopeGroup } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import type { ProcessorContext } from '../../component/contract';
import { expandTemplate } from '../../component/matching/regex';
import { unlessEmpty } from '../helpers';
import { aggregate } from './aggregate';
import { metricsTransformConfig } from './config';
import type { Transform } from './config';
import { applyOperation, explainMissing, labelOf } from './operations';

type TransformOf<Action> = Extract<Transform, { action: Action }>;

function matchingPoints({ labelTests }: Transform, metric: Metric): Point[] {
  return pointsOf(metric).filter((point) => labelTests.every(({ key, matches }) => matches(labelOf(point, key) ?? '')));
}

function matchingPart(transform: Transform, metric: Metric): Metric {
  const points = matchingPoints(transform, metric);
  // The Collector builds a part anew, without the metadata.
  return withPoints(points.length < pointsOf(metric).length ? { ...metric, metadata: [] } : metric, points);
}

function matches(transform: Transform, metric: Metric): boolean {
  const isNamed = transform.pattern?.test(metric.name) ?? metric.name === transform.include;
  return isNamed && (pointsOf(metric).length === 0 || matchingPoints(transform, metric).length > 0);
}

/** The whole match, then each group. */
function submatches({ pattern }: Transform, name: string): string[] {
  return Array.from(pattern?.exec(name) ?? [], (text: string | null | undefined) => text ?? '');
}

/** The metric renamed and operated on, or nothing if that leaves it without its points. */
function edit(
  transform: TransformOf<'update' | 'insert' | 'combine'>,
  metric: Metric,
  context: ProcessorContext,
): Metric[] {
  const { action, pattern, new_name: template } = transform;
  const count = pointsOf(metric).length;
  const isWhole = action !== 'update' || matchingPoints(transform, metric).length === count;
  if (template && isWhole) {
    const groups = submatches(transform, metric.name);
    metric.name =
      (pattern && groups.length > 0 && expandTemplate(pattern, template, (index) => groups[index] ?? '')) || template;
  }
  let edited = metric;
  for (const operation of transform.operations) {
    edited = applyOperation(operation, edited, { selected: matchingPoints(transform, edited), isWhole }, context);
  }
  return count === 0 || pointsOf(edited).length > 0 ? [edited] : [];
}

/** Takes the matching metrics out of the scope, and returns them with only their matching points. */
function extract(transform: Transform, scoped: ScopeGroup<Metric>, context: ProcessorContext): Metric[] {
  const matched = scoped.items.filter((metric) => matches(transform, metric));
  scoped.items = scoped.items.filter((metric) => !matches(transform, metric));
  const parts = matched.map((metric) => matchingPart(transform, metric));
  explainMissing(
    matched.flatMap(pointsOf),
    parts.flatMap(pointsOf),
    `${transform.action}: outside experimental_match_labels`,
    context,
  );
  return parts;
}

/** What must agree for metrics to be combined. */
function signatureOf(metric: Metric): string {
  const keys = new Set(pointsOf(metric).flatMap(({ attributes }) => attributes.map(({ key }) => key)));
  return JSON.stringify([Object.entries({ ...metric.data, points: [] }).sort(), metric.unit, [...keys].sort()]);
}

/** The groups of the pattern become labels, which tell the combined metrics apart. */
function labelByName(transform: TransformOf<'combine'>, metric: Metric): Point[] {
  const names = new Map(Object.entries(transform.pattern?.namedGroups() ?? {}).map(([name, index]) => [index, name]));
  for (const [index, text] of submatches(transform, metric.name).entries()) {
    if (index === 0 || text === '') continue;
    const value = { lower: text.toLowerCase(), upper: text.toUpperCase(), same: text }[
      transform.submatch_case ?? 'same'
    ];
    for (const { attributes } of pointsOf(metric)) setAttribute(attributes, names.get(index) ?? `$${index}`, value);
  }
  return pointsOf(metric);
}

function combine(transform: TransformOf<'combine'>, scoped: ScopeGroup<Metric>, context: ProcessorContext): void {
  const matched = scoped.items.filter((metric) => matches(transform, metric));
  const [first] = matched;
  if (!first) return;
  if (first.data.type === 'summary' || new Set(matched.map(signatureOf)).size > 1) {
    context.logger.warn(
      `Not combined into ${transform.new_name}: summaries, or metrics that differ in type, unit or labels`,
    );
    return;
  }
  const points = extract(transform, scoped, context).flatMap((part) => labelByName(transform, part));
  const combined = aggregate(withPoints({ ...first, name: transform.new_name }, points), transform.aggregation_type);
  explainMissing(points, pointsOf(combined), `combined into ${transform.new_name}`, context);
  scoped.items.push(...edit(transform, combined, context));
}

/** Changes the scope's metrics. Returns the new resource, if the action is `group`. */
function apply(
  transform: Transform,
  group: ResourceGroup<Metric>,
  scoped: ScopeGroup<Metric>,
  context: ProcessorContext,
): ResourceGroup<Metric>[] {
  if (transform.action === 'group') {
    const resource = deepCopy(group.resource);
    for (const [key, value] of Object.entries(transform.group_resource_labels))
      setAttribute(resource.attributes, key, value);
    const items = extract(transform, scoped, context);
    return [{ ...group, resource, scopes: [{ ...scoped, scope: deepCopy(scoped.scope), items }] }];
  }
  if (transform.action === 'combine') {
    combine(transform, scoped, context);
  } else if (transform.action === 'update') {
    scoped.items = scoped.items.flatMap((metric) =>
      matches(transform, metric) ? edit(transform, metric, context) : metric,
    );
  } else {
    for (const metric of scoped.items.filter((candidate) => matches(transform, candidate))) {
      scoped.items.push(...edit(transform, deepCopy(matchingPart(transform, metric)), context));
    }
  }
  return [];
}

/** Renames, copies, combines and regroups metrics, and edits or aggregates their labels. */
export const metricsTransformProcessor = defineProcessor({
  type: 'metrics_transform',
  signals: ['metrics'],
  config: metricsTransformConfig,
  create: ({ transforms }, context) => ({
    process(batch) {
      if (batch.signal !== 'metrics') return batch;
      const regrouped = batch.resources.flatMap((group) =>
        group.scopes.flatMap((scoped) => transforms.flatMap((transform) => apply(transform, group, scoped, context))),
      );
      return unlessEmpty({ ...batch, resources: filterItems([...batch.resources, ...regrouped], () => true) });
    },
  }),
});
