/** The schema of `service::telemetry`. */
import { z } from 'zod';
import { address, duration, noEffect, optionalSection } from '../../component/schema/schemas';
import { IDENTITY } from '../../component/telemetry/identity';
import { periodicConfig, processorsConfig } from './export-config';
import type { ResourceAttributes } from './setting';

const anyCase = (raw: unknown): unknown => (typeof raw === 'string' ? raw.toLowerCase() : raw);
const detail = z
  .preprocess(anyCase, z.enum(['none', 'basic', 'normal', 'detailed']).default('normal'))
  .prefault('normal');
const paths = z.array(z.string().min(1)).default(['stderr']);
const withoutBigInts = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

const logs = z.strictObject({
  level: z
    .preprocess(anyCase, z.enum(['debug', 'info', 'warn', 'error', 'dpanic', 'panic', 'fatal']).default('info'))
    .transform((level) => (level === 'dpanic' || level === 'panic' ? 'fatal' : level))
    .prefault('info'),
  encoding: z.enum(['console', 'json']).default('console'),
  sampling: z
    .strictObject({
      enabled: z.boolean().default(true),
      tick: duration.prefault('10s'),
      initial: z.int().nonnegative().default(10),
      thereafter: z.int().nonnegative().default(100),
    })
    .prefault({}),
  output_paths: paths,
  error_output_paths: paths,
  initial_fields: z
    .record(z.string(), z.unknown())
    .transform((fields) => JSON.parse(JSON.stringify(fields, withoutBigInts)) as typeof fields)
    .default({}),
  processors: processorsConfig,
  disable_zap_resource: z.boolean().default(false),
  development: noEffect(),
  disable_caller: noEffect(),
  disable_stacktrace: noEffect(),
});

const names = z.array(z.string()).default([]);
const prometheus = z.strictObject({
  host: z.string(),
  port: z.int().min(0).max(65535),
  without_scope_info: z.boolean().default(true),
  without_type_suffix: z.boolean().default(true),
  without_units: z.boolean().default(true),
  with_resource_constant_labels: z.strictObject({ included: names, excluded: names }).prefault({}),
});

export type PullConfig = z.output<typeof prometheus> & { isDefault?: boolean };

const reader = z
  .strictObject({
    pull: z.strictObject({ exporter: z.strictObject({ prometheus }) }).optional(),
    periodic: periodicConfig.optional(),
    producers: noEffect(),
  })
  .refine(({ pull, periodic }) => !pull !== !periodic, 'needs either pull or periodic');

const metrics = z
  .strictObject({ level: detail, address: address.optional(), readers: z.array(reader).optional(), views: noEffect() })
  .refine((given) => given.level === 'none' || given.address !== undefined || given.readers?.length !== 0, {
    path: ['readers'],
    message: 'needs a reader, unless the level is none',
  })
  .transform(({ level, address: older, readers }) => {
    const pulls: PullConfig[] = readers?.flatMap(({ pull }) => pull?.exporter.prometheus ?? []) ?? [];
    if (older) pulls.push(prometheus.parse(older));
    else if (!readers) pulls.push({ ...prometheus.parse({ host: '127.0.0.1', port: 8888 }), isDefault: true });
    const periodics = (readers ?? []).flatMap(({ periodic }) =>
      periodic?.exporter.otlp
        ? { interval: periodic.interval, timeout: periodic.timeout, otlp: periodic.exporter.otlp }
        : [],
    );
    return level === 'none' ? { level, pulls: [], periodics: [] } : { level, pulls, periodics };
  });

const rootSampler = z.strictObject({
  always_on: optionalSection(z.strictObject({})),
  always_off: optionalSection(z.strictObject({})),
  trace_id_ratio_based: optionalSection(z.strictObject({ ratio: z.number().min(0).max(1).default(1) })),
});
const noRemoteParent = noEffect("has no effect: the collector's traces start in the collector");
const parentBased = z.strictObject({
  root: rootSampler.optional(),
  remote_parent_sampled: noRemoteParent,
  remote_parent_not_sampled: noRemoteParent,
  local_parent_sampled: noEffect(),
  local_parent_not_sampled: noEffect(),
});

const traces = z
  .strictObject({
    level: detail,
    processors: processorsConfig,
    sampler: rootSampler.extend({ parent_based: optionalSection(parentBased) }).optional(),
    propagators: noRemoteParent,
    limits: noEffect(),
  })
  .transform(({ level, processors, sampler }) => {
    const root = sampler?.parent_based?.root ?? sampler;
    const ratio = root?.always_off ? 0 : (root?.trace_id_ratio_based?.ratio ?? 1);
    return { processors: level === 'none' ? [] : processors, ratio };
  });

const value = z.union([z.string(), z.number(), z.boolean(), z.null()]);

/** A list under `attributes`, or the older plain map. Null takes an attribute away. */
const resource = z
  .object({
    attributes: z.array(z.strictObject({ name: z.string().min(1), value, type: z.string().optional() })).optional(),
    schema_url: noEffect(),
    detectors: noEffect(),
    'detection/development': noEffect(),
  })
  .catchall(value)
  .transform(({ attributes = [], ...plain }) => {
    const given = { ...IDENTITY, ...plain, ...Object.fromEntries(attributes.map((each) => [each.name, each.value])) };
    const kept = Object.entries<unknown>(given).filter(([, each]) => each !== null && each !== undefined);
    return Object.fromEntries(kept) as ResourceAttributes;
  });

export const telemetryConfig = z.strictObject({
  // A config that says nothing of logs keeps the terminal as quiet as one with no telemetry at all.
  logs: logs.prefault({ level: 'warn' }),
  metrics: metrics.prefault({}),
  traces: traces.prefault({}),
  resource: resource.prefault({}),
});

export type TelemetryConfig = z.output<typeof telemetryConfig>;
export type LogsConfig = TelemetryConfig['logs'];
export type MetricsConfig = TelemetryConfig['metrics'];
