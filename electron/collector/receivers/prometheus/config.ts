import { z } from 'zod';
import { parseDuration } from '../../../shared/duration';
import { compiled, regex } from '../../component/matching/regex';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { scalarText } from '../../component/schema/scalar-text';
import { noEffect } from '../../component/schema/schemas';
import { clientSection, hasOneLoginAtMost } from './client-config';
import { relabelRules } from './relabel';

export const ACCEPT_TYPES = {
  'OpenMetricsText1.0.0': 'application/openmetrics-text;version=1.0.0;escaping=allow-utf-8',
  'OpenMetricsText0.0.1': 'application/openmetrics-text;version=0.0.1',
  'PrometheusText1.0.0': 'text/plain;version=1.0.0;escaping=allow-utf-8',
  'PrometheusText0.0.4': 'text/plain;version=0.0.4',
};

const TEXT_PROTOCOLS = Object.keys(ACCEPT_TYPES) as (keyof typeof ACCEPT_TYPES)[];
const HOURS: Record<string, number> = { d: 24, w: 24 * 7, y: 24 * 365 };

// prettier-ignore
const DISCOVERIES = [
  'aws', 'azure', 'consul', 'digitalocean', 'dns', 'docker', 'dockerswarm', 'ec2', 'eureka', 'file', 'gce', 'hetzner',
  'http', 'ionos', 'kubernetes', 'kuma', 'lightsail', 'linode', 'marathon', 'nerve', 'nomad', 'openstack', 'outscale',
  'ovhcloud', 'puppetdb', 'scaleway', 'serverset', 'stackit', 'triton', 'uyuni', 'vultr',
];

/** In milliseconds. Prometheus adds days, weeks and years to Go's units. */
export function parsePrometheusDuration(text: string): number {
  const inHours = text.replace(
    /(\d+)([dwy])/g,
    (_, count: string, unit: string) => `${Number(count) * (HOURS[unit] ?? 0)}h`,
  );
  const ms = parseDuration(inHours);
  if (ms === undefined) throw new Error(`"${text}" is not a duration such as 15s or 1m`);
  return ms;
}

/** As in Prometheus, `KB` and `KiB` are both 1,024 bytes. */
function parseSize(text: string): number {
  const [whole, amount, prefix] = /^(?:0|(\d+(?:\.\d+)?)(?:([KMGT])i?)?B)$/.exec(text) ?? [];
  if (!whole) throw new Error(`"${text}" is not a size such as 10MB`);
  return Math.floor(Number(amount ?? 0) * 1024 ** ' KMGT'.indexOf(prefix ?? ' '));
}

/** The keys are left out of the type, since they never reach the parsed config. */
const ignored = (keys: string[], reason?: string): Record<never, never> =>
  Object.fromEntries(keys.map((key) => [key, noEffect(reason)]));

const period = scalarText.transform(compiled(parsePrometheusDuration)).optional();
const limit = z.int().nonnegative().optional();
const labels = z.record(z.string().min(1), scalarText).default({});
const protocol = noEffectWhen(
  z.enum([...TEXT_PROTOCOLS, 'PrometheusProto']),
  (name) => name === 'PrometheusProto',
  'has no effect: Spanlight reads the text formats only',
);

/** What a job takes from `global` unless it has its own. */
const inherited = {
  scrape_interval: period,
  scrape_timeout: period,
  scrape_protocols: z.array(protocol).optional(),
  body_size_limit: scalarText.transform(compiled(parseSize)).optional(),
  sample_limit: limit,
  label_limit: limit,
  label_name_length_limit: limit,
  label_value_length_limit: limit,
  ...ignored(['target_limit', 'keep_dropped_targets', 'scrape_failure_log_file', 'extra_scrape_metrics']),
  ...ignored(['metric_name_validation_scheme', 'metric_name_escaping_scheme', 'always_scrape_classic_histograms']),
  ...ignored(['scrape_native_histograms', 'convert_classic_histograms_to_nhcb']),
};

const job = clientSection
  .extend({
    ...inherited,
    job_name: scalarText.refine(Boolean, 'must not be empty'),
    scheme: z.enum(['http', 'https']).default('http'),
    metrics_path: z.string().default('/metrics'),
    params: z.record(z.string(), z.array(scalarText)).default({}),
    static_configs: z.array(z.strictObject({ targets: z.array(z.string()).default([]), labels })).default([]),
    honor_labels: z.boolean().default(false),
    honor_timestamps: z.boolean().default(true),
    track_timestamps_staleness: z.boolean().default(false),
    fallback_scrape_protocol: protocol,
    relabel_configs: relabelRules,
    metric_relabel_configs: relabelRules,
    ...ignored(['scrape_classic_histograms', 'native_histogram_bucket_limit', 'native_histogram_min_bucket_factor']),
    ...ignored(
      DISCOVERIES.map((name) => `${name}_sd_configs`),
      'has no effect: Spanlight scrapes static_configs only',
    ),
  })
  .refine(hasOneLoginAtMost, 'takes only one of basic_auth, authorization, bearer_token and bearer_token_file');

const global = z.strictObject({
  ...inherited,
  external_labels: labels,
  ...ignored(['evaluation_interval', 'rule_query_offset', 'query_log_file']),
});

const prometheus = z
  .strictObject({
    global: global.prefault({}),
    scrape_configs: z.array(job).default([]),
    ...ignored(['scrape_config_files', 'runtime', 'storage', 'tracing', 'otlp']),
  })
  .superRefine(({ scrape_configs: jobs }, issues) =>
    jobs.forEach(({ job_name }, index) => {
      if (jobs.findIndex((other) => other.job_name === job_name) === index) return;
      issues.addIssue({
        code: 'custom',
        path: ['scrape_configs', index, 'job_name'],
        message: 'is used by an earlier job',
      });
    }),
  );

export const prometheusReceiverConfig = z.strictObject({
  config: prometheus.prefault({}),
  trim_metric_suffixes: z.boolean().default(false),
  use_start_time_metric: z.boolean().default(false),
  start_time_metric_regex: regex.prefault('^process_start_time_seconds$'),
  ...ignored(['target_allocator', 'api_server', 'report_extra_scrape_metrics', 'buffer_period', 'buffer_count']),
});

export type ReceiverConfig = z.output<typeof prometheusReceiverConfig>;
export type Job = ReturnType<typeof jobsOf>[number];

/** The jobs, with what they inherit. */
export function jobsOf({ config }: ReceiverConfig): (z.output<typeof job> & z.output<typeof global>)[] {
  return config.scrape_configs.map((own) => ({
    ...config.global,
    ...own,
  }));
}
