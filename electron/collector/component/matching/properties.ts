/** The Collector's `include` and `exclude` sections, which pick spans, log records or metrics. */
import { z } from 'zod';
import { getAttribute } from '../../../otlp/attributes';
import type { ItemVisitor } from '../../../otlp/batch';
import { SPAN_KINDS } from '../../../otlp/model';
import type { Resource, Signal, SignalItems } from '../../../otlp/model';
import { collectorText } from '../../../otlp/collector-text';
import { compiled } from './regex';
import { attributeConditions, attributesMatcher, matchTypeFields, textMatcher } from './values';

export type Matcher<T> = ItemVisitor<T, boolean>;

const KIND_NAMES = SPAN_KINDS.map((kind) => `SPAN_KIND_${kind.toUpperCase()}`);
const texts = z.array(z.string()).optional();

const fields = z.strictObject({
  ...matchTypeFields,
  services: texts,
  span_names: texts,
  span_kinds: texts,
  log_bodies: texts,
  log_severity_texts: texts,
  log_severity_number: z
    .strictObject({ min: z.int().min(0).default(0), match_undefined: z.boolean().default(false) })
    .optional(),
  metric_names: texts,
  attributes: attributeConditions.optional(),
  resources: attributeConditions.optional(),
  libraries: z.array(z.strictObject({ name: z.string().default(''), version: z.string().optional() })).optional(),
});
type Properties = z.output<typeof fields>;

const SHARED_KEYS = ['attributes', 'resources', 'libraries'] as const;
const KEYS: Record<Signal, (keyof Properties)[]> = {
  traces: ['services', 'span_names', 'span_kinds', ...SHARED_KEYS],
  logs: ['log_bodies', 'log_severity_texts', 'log_severity_number', ...SHARED_KEYS],
  metrics: ['metric_names', 'resources'],
};

export interface CompiledProperties {
  /** The conditions that the section sets. All of them must hold for a match. */
  keys: (keyof Properties)[];
  matchers: { [S in Signal]: Matcher<SignalItems[S]> };
}

export const matchProperties = fields.transform(compiled(compileProperties));

/** Whether an item matches `include`, if given, and not `exclude`. Throws if a section does not suit the signal. */
export function selector<S extends Signal>(
  signal: S,
  sections: { include?: CompiledProperties; exclude?: CompiledProperties },
): Matcher<SignalItems[S]> {
  const [include, exclude] = (['include', 'exclude'] as const).map((name) => {
    const foreign = sections[name]?.keys.find((key) => !KEYS[signal].includes(key));
    if (foreign) throw new Error(`${name}.${foreign} does not apply to ${signal}; use ${KEYS[signal].join(', ')}`);
    // The Collector takes `resources` for metrics, and never looks at it.
    if (signal === 'metrics' && !sections[name]?.keys.includes('metric_names')) return undefined;
    return sections[name]?.matchers[signal];
  });
  return (item, resource, scope) => (include?.(item, resource, scope) ?? true) && !exclude?.(item, resource, scope);
}

export function compileProperties(properties: Properties): CompiledProperties {
  const keys = [...new Set(Object.values(KEYS).flat())].filter((key) => {
    const condition = properties[key];
    return Array.isArray(condition) ? condition.length > 0 : condition !== undefined;
  });
  if (keys.length === 0) throw new Error('needs something to match, such as attributes, span_names or metric_names');
  const metricName = textMatcher(properties.match_type, properties.metric_names);
  return {
    keys,
    matchers: {
      traces: spanMatcher(properties),
      logs: logMatcher(properties),
      metrics: (metric) => metricName(metric.name),
    },
  };
}

function spanMatcher(properties: Properties): Matcher<SignalItems['traces']> {
  const { match_type: type, span_kinds: kinds } = properties;
  const unknownKind = type === 'strict' ? kinds?.find((kind) => KIND_NAMES.indexOf(kind) < 1) : undefined;
  if (unknownKind !== undefined) throw new Error(`"${unknownKind}" is not one of ${KIND_NAMES.slice(1).join(', ')}`);
  const service = textMatcher(type, properties.services);
  const name = textMatcher(type, properties.span_names);
  const kind = textMatcher(type, kinds);
  const shared = sharedMatcher(properties);
  return (span, resource, scope) =>
    service(serviceOf(resource)) &&
    name(span.name) &&
    kind(KIND_NAMES[span.kind] ?? '') &&
    shared(span, resource, scope);
}

function serviceOf(resource: Resource): string {
  return collectorText(getAttribute(resource.attributes, 'service.name') ?? '<nil-service-name>');
}

function logMatcher(properties: Properties): Matcher<SignalItems['logs']> {
  const { match_type: type, log_bodies: bodies, log_severity_number: severity } = properties;
  const body = textMatcher(type, bodies);
  const severityText = textMatcher(type, properties.log_severity_texts);
  const shared = sharedMatcher(properties);
  return (log, resource, scope) =>
    (!bodies || body(collectorText(log.body))) &&
    severityText(log.severityText) &&
    (!severity || (log.severityNumber === 0 ? severity.match_undefined : log.severityNumber >= severity.min)) &&
    shared(log, resource, scope);
}

function sharedMatcher(properties: Properties): Matcher<SignalItems['traces' | 'logs']> {
  const type = properties.match_type;
  const attributes = attributesMatcher(type, properties.attributes);
  const resources = attributesMatcher(type, properties.resources);
  const libraries = (properties.libraries ?? []).map(({ name, version }) => ({
    name: textMatcher(type, [name]),
    version: textMatcher(type, version === undefined ? [] : [version]),
  }));
  return (item, resource, scope) =>
    libraries.every(({ name, version }) => name(scope.name) && version(scope.version)) &&
    resources(resource.attributes) &&
    attributes(item.attributes);
}
