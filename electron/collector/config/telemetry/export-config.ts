/** The parts of `service::telemetry` that say where to send. Times are in milliseconds, as the SDK's config has them. */
import { z } from 'zod';
import { headersConfig } from '../../component/net/headers';
import { noEffect, optionalSection } from '../../component/schema/schemas';

const milliseconds = (fallback: number): z.ZodType<number, number | undefined> =>
  z
    .int()
    .min(0)
    .max(2 ** 31 - 1)
    .default(0)
    .transform((given) => given || fallback);

/** `name=value,name=value`, with percent escapes. */
const headerList = z.string().transform((text) =>
  Object.fromEntries(
    new URLSearchParams(
      text
        .replaceAll('+', '%2B')
        .replaceAll('&', '%26')
        .replace(/\s*,\s*/g, '&'),
    ),
  ),
);

const otlpSection = z.strictObject({
  protocol: z.enum(['grpc', 'http/protobuf', 'http/json']),
  endpoint: z.string().min(1, 'needs an address such as http://localhost:4318'),
  insecure: z.boolean().default(false),
  certificate: z.string().default(''),
  client_certificate: z.string().default(''),
  client_key: z.string().default(''),
  headers: headersConfig,
  headers_list: headerList.prefault(''),
  compression: z.enum(['none', 'gzip']).default('none'),
  timeout: milliseconds(10_000),
});

interface Target {
  url: string;
  port: number;
  /** Set once the config's receivers are known. */
  isToItself?: boolean;
}

export type OtlpConfig = z.output<typeof otlpSection> & Target;

function withTarget<T extends z.output<typeof otlpSection>>(section: T, issues: z.RefinementCtx): T & Target {
  const { endpoint, insecure } = section;
  const url = endpoint.includes('://') ? endpoint : `${insecure ? 'http' : 'https'}://${endpoint}`;
  if (!/^https?:/i.test(url) || !URL.canParse(url)) {
    issues.addIssue({ code: 'custom', path: ['endpoint'], message: 'is not an address such as http://localhost:4318' });
    return z.NEVER;
  }
  const port = Number(new URL(url).port || (/^https/i.test(url) ? 443 : 80));
  const listed = headersConfig.safeParse(section.headers_list);
  if (!listed.success) issues.addIssue({ code: 'custom', path: ['headers_list'], message: 'is not a list of headers' });
  return { ...section, url, port, headers: { ...listed.data, ...section.headers } };
}

const onlyOtlp = noEffect('has no effect: Spanlight exports its own telemetry by OTLP');
const exporter = z.strictObject({
  otlp: otlpSection.transform(withTarget).optional(),
  console: onlyOtlp,
  zipkin: onlyOtlp,
});

const batch = z.strictObject({
  exporter,
  schedule_delay: milliseconds(1000),
  export_timeout: milliseconds(30_000),
  max_queue_size: z.int().positive().default(2048),
  max_export_batch_size: z.int().positive().default(512),
});

export interface ProcessorConfig {
  otlp: OtlpConfig;
  /** The SDK's options. Absent for a simple processor. */
  batching?: Record<'scheduledDelayMillis' | 'exportTimeoutMillis' | 'maxQueueSize' | 'maxExportBatchSize', number>;
}

const processor = z
  .strictObject({ batch: optionalSection(batch), simple: optionalSection(z.strictObject({ exporter })) })
  .refine((given) => !given.batch !== !given.simple, 'needs either batch or simple')
  .transform(({ batch: given, simple }): ProcessorConfig[] => {
    const otlp = (given ?? simple)?.exporter.otlp;
    const batching = given && {
      scheduledDelayMillis: given.schedule_delay,
      exportTimeoutMillis: given.export_timeout,
      maxQueueSize: given.max_queue_size,
      maxExportBatchSize: given.max_export_batch_size,
    };
    return otlp ? [{ otlp, batching }] : [];
  });

export const processorsConfig = z
  .array(processor)
  .default([])
  .transform((lists) => lists.flat());

const metricsOtlp = otlpSection.extend({
  temporality_preference: z.enum(['cumulative', 'delta', 'lowmemory']).default('cumulative'),
  default_histogram_aggregation: noEffect(),
});

export const periodicConfig = z.strictObject({
  interval: milliseconds(60_000),
  timeout: milliseconds(30_000),
  exporter: z.strictObject({ otlp: metricsOtlp.transform(withTarget).optional(), console: onlyOtlp }),
});
