import { z } from 'zod';
import { regex } from '../../component/matching/regex';
import { grpcClientFields } from '../../component/net/grpc/client';
import { headerValue } from '../../component/net/headers';
import { defaultedSection, duration, noEffect } from '../../component/schema/schemas';
import { ownRetryField, sendingFields } from '../../component/sending';

const withPort = (raw: unknown): unknown =>
  typeof raw === 'string' && /^[\w.-]+$/.test(raw) ? `${raw}:443` : raw || undefined;

const client = {
  endpoint: z.preprocess(withPort, grpcClientFields.endpoint.optional()).optional(),
  use_insecure: z.boolean().default(false),
  universe_domain: z
    .string()
    .regex(/^[\w.-]*$/, 'is not a domain')
    .default(''),
  compression: z.enum(['', 'gzip']).default(''),
  grpc_pool_size: noEffect(),
};

const resourceLabels = {
  service_resource_labels: z.boolean().default(true),
  resource_filters: z.array(z.strictObject({ prefix: z.string().default(''), regex: regex.optional() })).default([]),
};

const attributeMappings = z
  .array(z.strictObject({ key: z.string(), replacement: z.string() }))
  .refine(
    (list) =>
      (['key', 'replacement'] as const).every((part) => new Set(list.map((each) => each[part])).size === list.length),
    'has a key or a replacement twice',
  );

export const googleCloudConfig = z
  .strictObject({
    ...sendingFields,
    timeout: duration.prefault('12s'),
    retry_on_failure: ownRetryField,
    project: headerValue.default(''),
    destination_project_quota: z.boolean().default(false),
    user_agent: headerValue.default(''),
    authenticator: z.string().default(''),
    impersonate: defaultedSection({
      target_principal: z.string().default(''),
      delegates: z.array(z.string()).default([]),
      subject: noEffect('has no effect: Spanlight does not act as a user of a domain'),
    }),
    trace: defaultedSection({
      ...client,
      compression: z.literal('', 'is only for logs and metrics').default(''),
      attribute_mappings: attributeMappings.optional(),
    }),
    log: defaultedSection({
      ...client,
      ...resourceLabels,
      default_log_name: z.string().default(''),
      error_reporting_type: z.boolean().default(false),
    }),
    metric: defaultedSection({
      ...client,
      ...resourceLabels,
      prefix: z.string().default('workload.googleapis.com'),
      known_domains: z.array(z.string()).default(['googleapis.com', 'kubernetes.io', 'istio.io', 'knative.dev']),
      skip_create_descriptor: z.boolean().default(false),
      create_service_timeseries: z.boolean().default(false),
      instrumentation_library_labels: z.boolean().default(true),
      cumulative_normalization: z.boolean().default(true),
      sum_of_squared_deviation: z.boolean().default(false),
      create_metric_descriptor_buffer_size: noEffect(),
      experimental_wal_config: noEffect('has no effect: sending_queue::storage keeps data over a restart'),
    }),
  })
  .refine(
    ({ project, trace, log, metric }) => project !== '' || ![trace, log, metric].some((each) => each.use_insecure),
    { path: ['project'], message: 'is needed with use_insecure, where no credentials are looked up' },
  );

export type GoogleCloudConfig = z.output<typeof googleCloudConfig>;
