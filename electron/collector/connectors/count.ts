import { z } from 'zod';
import { getAttribute } from '../../otlp/attributes';
import { batchOf, groupsOf } from '../../otlp/batch';
import { newMetric, newNumberPoint } from '../../otlp/create';
import { TEMPORALITY_DELTA } from '../../otlp/model';
import type { Attribute, Batch, Metric, Value } from '../../otlp/model';
import { derivedGroup, nowInNanos, seriesKey } from '../component/batches/derived';
import { defineConnector } from '../component/contract';
import { attributeValue } from '../component/matching/values';
import { conditionIn, ErrorPolicy, forEachTarget, listOf, noProfiles } from '../component/ottl';
import type { Condition, ContextName, Target } from '../component/ottl';
import { optionalSection } from '../component/schema/schemas';

const SCOPE_NAME = 'github.com/open-telemetry/opentelemetry-collector-contrib/connector/countconnector';

interface Count {
  name: string;
  description: string;
  conditions: Condition[];
  attributes: { key: string; default_value?: Value }[];
}

interface Section {
  context: ContextName;
  counts: Count[];
}

/** A section that defines no metric counts everything, under a standard name. */
function section(context: ContextName, standardName: string, what: string): z.ZodType<Section> {
  const count = z.strictObject({
    description: z.string().default(''),
    conditions: listOf(conditionIn(context)),
    attributes: listOf(z.strictObject({ key: z.string().min(1), default_value: attributeValue })).refine(
      (attributes) => context !== 'metric' || attributes.length === 0,
      'metrics have no attributes: count datapoints instead',
    ),
  });
  return z
    .record(z.string().min(1), optionalSection(count))
    .nullish()
    .transform((defined) => {
      const entries = Object.entries(defined ?? {});
      const all = { description: `The number of ${what} observed.`, conditions: [], attributes: [] };
      if (entries.length === 0) entries.push([standardName, all]);
      return { context, counts: entries.map(([name, each]) => ({ name, ...(each ?? all) })) };
    });
}

/** Counts what each batch holds, as delta sums for each resource. It keeps nothing between batches. */
export const countConnector = defineConnector({
  type: 'count',
  joins: { traces: ['metrics'], metrics: ['metrics'], logs: ['metrics'] },
  config: z.strictObject({
    spans: section('span', 'trace.span.count', 'spans'),
    spanevents: section('spanevent', 'trace.span.event.count', 'span events'),
    metrics: section('metric', 'metric.count', 'metrics'),
    datapoints: section('datapoint', 'metric.datapoint.count', 'data points'),
    logs: section('log', 'log.record.count', 'log records'),
    profiles: noProfiles,
  }),
  create({ spans, spanevents, metrics, datapoints, logs }, context) {
    const policy = new ErrorPolicy('propagate', context.logger);
    const sections = [spans, spanevents, metrics, datapoints, logs];
    return {
      async consume(batch) {
        const resources = groupsOf(batch).flatMap((group) => {
          const own = { ...batchOf(batch.signal, [group]), client: batch.client };
          const items = sections.flatMap((each) => countSection(own, each, policy));
          return items.length > 0 ? [derivedGroup(group.resource.attributes, SCOPE_NAME, items)] : [];
        });
        if (resources.length > 0) await context.emit({ ...batch, signal: 'metrics', resources });
      },
    };
  },
});

function countSection(batch: Batch, { context, counts }: Section, policy: ErrorPolicy): Metric[] {
  const targets: Target[] = [];
  forEachTarget(batch, context, (target) => targets.push(target));
  const period = periodOf(targets);
  return counts.flatMap((count): Metric[] => {
    const series = new Map<string, { attributes: Attribute[]; value: bigint }>();
    for (const target of targets) {
      const attributes = attributesFor(count, target);
      if (!attributes || (count.conditions.length > 0 && !policy.firstMatch(count.conditions, target))) continue;
      const key = seriesKey(attributes) + attributes.map(({ value }) => typeof value).join();
      series.set(key, { attributes, value: (series.get(key)?.value ?? 0n) + 1n });
    }
    if (series.size === 0) return [];
    const points = [...series.values()].map((each) => ({ ...newNumberPoint(), ...period, ...each }));
    const data = { type: 'sum', temporality: TEMPORALITY_DELTA, isMonotonic: true, points } as const;
    return [{ ...newMetric(), name: count.name, description: count.description, data }];
  });
}

/** Undefined when one is missing and has no default: such an item is not counted. */
function attributesFor(count: Count, target: Target): Attribute[] | undefined {
  const owners = [target.spanevent ?? target.span ?? target.log ?? target.datapoint, target.scope, target.resource];
  const attributes: Attribute[] = [];
  for (const { key, default_value } of count.attributes) {
    const found = owners.map((owner) => owner && getAttribute(owner.attributes, key));
    const value = [...found, default_value].find((each) => each !== undefined);
    // The Collector takes a key that is listed twice for one that is missing.
    if (value === undefined || getAttribute(attributes, key) !== undefined) return undefined;
    attributes.push({ key, value });
  }
  return attributes;
}

/** From the earliest to the latest time among the items, or now if they have none. */
function periodOf(targets: Target[]): { startTime: bigint; time: bigint } {
  const times = targets.flatMap(timesOf).filter((time) => time > 0n);
  if (times.length === 0) times.push(nowInNanos());
  return { startTime: times.reduce((a, b) => (a < b ? a : b)), time: times.reduce((a, b) => (a > b ? a : b)) };
}

function timesOf({ span, spanevent, log, datapoint }: Target): bigint[] {
  const timed = spanevent ?? log ?? datapoint;
  if (timed) return [timed.time];
  return span ? [span.startTime, span.endTime] : [];
}
