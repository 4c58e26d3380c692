import { z } from 'zod';
import { canonicalMode, MODES } from '../../../formats/elasticsearch/routing';
import { compiled } from '../../component/matching/regex';
import { headerValue } from '../../component/net/headers';
import { httpClientFields, httpUrl } from '../../component/net/http/client';
import { TimeLayout } from '../../component/ottl/functions/time/layout';
import { isConfigMap, type ConfigMap } from '../../component/schema/config-map';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { collectorIsBefore } from '../../component/schema/reading';
import { defaultedSection, duration, noEffect } from '../../component/schema/schemas';
import { sendingFields } from '../../component/sending';

const mode = z.preprocess((raw) => (typeof raw === 'string' ? canonicalMode(raw) : raw), z.enum(MODES));
const toggle = defaultedSection({ enabled: z.boolean().default(false) });
const alwaysOn = noEffect('has no effect: documents are routed by their attributes unless an index is set');
const statuses = z.array(z.int().min(100).max(599));

/** `name:` and then, in base64, `domain[:port]$deployment$…`. */
const cloudId = z.string().transform((id, issues) => {
  const [domain, deployment] = Buffer.from(id.slice(id.indexOf(':') + 1), 'base64')
    .toString()
    .split('$');
  const url = `https://${deployment}.${domain}`;
  if (domain && deployment && /^https:\/\/[\w.:-]+$/.test(url) && URL.canParse(url)) return url;
  issues.addIssue({ code: 'custom', message: 'is not the id of an Elastic Cloud deployment' });
  return z.NEVER;
});

const mapOf = (raw: unknown): ConfigMap => (isConfigMap(raw) ? raw : {});

/** This exporter's queue has defaults of its own, and older keys that stand for some of its settings. */
function withQueueDefaults(raw: unknown): unknown {
  if (!isConfigMap(raw) || !isConfigMap(raw.sending_queue ?? {})) return raw;
  const [queue, flush] = [mapOf(raw.sending_queue), mapOf(raw.flush)];
  const given = mapOf(queue.batch);
  const max_size = given.max_size ?? flush.bytes ?? 5_000_000;
  const batch = {
    sizer: 'bytes',
    flush_timeout: flush.interval ?? '10s',
    min_size: Math.min(1_000_000, Number(max_size) || Infinity),
    max_size,
    partition: { metadata_keys: raw.metadata_keys ?? [] },
    ...given,
  };
  const defaults = { queue_size: 10, block_on_overflow: true, num_consumers: raw.num_workers || 10 };
  return { ...raw, sending_queue: { ...defaults, ...queue, batch } };
}

const keys = z.strictObject({
  ...httpClientFields,
  sending_queue: sendingFields.sending_queue,
  timeout: duration.prefault('90s'),
  compression: httpClientFields.compression.default('gzip'),
  endpoint: httpUrl.optional(),
  endpoints: z.array(httpUrl).default([]),
  cloudid: cloudId.optional(),
  user: z.string().default(''),
  password: z.string().default(''),
  api_key: headerValue.default(''),
  logs_index: z.string().default(''),
  metrics_index: z.string().default(''),
  traces_index: z.string().default(''),
  logs_dynamic_index: alwaysOn,
  metrics_dynamic_index: alwaysOn,
  traces_dynamic_index: alwaysOn,
  logs_dynamic_id: toggle,
  traces_dynamic_id: toggle,
  logs_dynamic_pipeline: toggle,
  pipeline: z.string().default(''),
  mapping: defaultedSection({
    mode: noEffectWhen(
      mode,
      (name) => name !== 'otel' && !collectorIsBefore('0.145'),
      'has no effect since Collector 0.145: set the scope attribute elastic.mapping.mode',
    ),
    allowed_modes: z.array(mode).default([...MODES]),
  }),
  logstash_format: defaultedSection({
    enabled: z.boolean().default(false),
    prefix_separator: z.string().default('-'),
    date_format: z
      .string()
      .transform(compiled((layout) => new TimeLayout(layout)))
      .prefault('%Y.%m.%d'),
  }),
  retry: defaultedSection({
    enabled: z.boolean().default(true),
    max_retries: z.int().nonnegative().optional(),
    max_requests: z.int().nonnegative().optional(),
    initial_interval: duration.prefault('100ms'),
    max_interval: duration.prefault('1m'),
    retry_on_status: statuses.default([429]),
    retry_on_document_status: statuses.optional(),
  }),
  include_source_on_error: z.boolean().nullish(),
  metadata_keys: z.array(z.string()).optional(),
  num_workers: z.int().nonnegative().optional(),
  flush: z.strictObject({ bytes: z.int().nonnegative().optional(), interval: duration.optional() }).nullish(),
  discover: noEffect('has no effect: only the configured endpoints are contacted'),
  bulk_response_filter_path: noEffect(),
  suppress_conflict_errors: noEffect(),
  telemetry: noEffect(),
});

export const elasticsearchConfig = z.preprocess(
  withQueueDefaults,
  keys.refine(
    ({ endpoint, endpoints, cloudid }) => [endpoint, endpoints[0], cloudid].filter(Boolean).length <= 1,
    'takes only one of endpoint, endpoints and cloudid',
  ),
);

export type ElasticsearchConfig = z.output<typeof keys>;
