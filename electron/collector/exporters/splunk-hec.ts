import { z } from 'zod';
import { MappingNotes } from '../../formats/mapping-notes';
import { PROFILING_SCOPE, toHecEvents, type HecRecord } from '../../formats/splunk/events';
import { SIGNALS } from '../../otlp/model';
import { VERSION } from '../../shared/version';
import { defineExporter } from '../component/contract';
import { headerValue, withoutSecrets } from '../component/net/headers';
import { HttpClient, httpClientFields, httpUrl, jsonIn, originOf, type HttpReply } from '../component/net/http/client';
import { defaultedSection, duration, noEffect } from '../component/schema/schemas';
import { sendingExporter, sendingFields } from '../component/sending';
import { sendRecords, type Failures } from '../component/sending/records';

const MIB = 1024 * 1024;
const FINAL_STATUSES = [400, 401, 403, 413];
const INCORRECT_INDEX = 7;

const size = (fallback: number): z.ZodDefault<z.ZodInt> =>
  z
    .int()
    .nonnegative()
    .max(800 * MIB)
    .default(fallback);

const schema = z
  .strictObject({
    ...httpClientFields,
    ...sendingFields,
    timeout: duration.prefault('10s'),
    idle_conn_timeout: duration.prefault('10s'),
    endpoint: httpUrl,
    token: headerValue.refine((token) => token !== '', 'must not be empty'),
    source: z.string().default(''),
    sourcetype: z.string().default(''),
    index: z.string().default(''),
    log_data_enabled: z.boolean().default(true),
    profiling_data_enabled: z.boolean().default(true),
    disable_compression: z.boolean().default(false),
    max_content_length_logs: size(2 * MIB),
    max_content_length_metrics: size(2 * MIB),
    max_content_length_traces: size(2 * MIB),
    max_event_size: size(5 * MIB),
    splunk_app_name: headerValue.default('OpenTelemetry Collector Contrib'),
    splunk_app_version: headerValue.default(''),
    otel_attrs_to_hec_metadata: defaultedSection({
      source: z.string().default('com.splunk.source'),
      sourcetype: z.string().default('com.splunk.sourcetype'),
      index: z.string().default('com.splunk.index'),
      host: z.string().default('host.name'),
    }),
    otel_to_hec_fields: defaultedSection({
      severity_text: z.string().default('otel.log.severity.text'),
      severity_number: z.string().default('otel.log.severity.number'),
      name: z.string().default('otel.log.name'),
    }),
    health_path: z.string().default('/services/collector/health'),
    health_check_enabled: z.boolean().default(false),
    export_raw: z.boolean().default(false),
    use_multi_metric_format: z.boolean().default(false),
    heartbeat: noEffect('has no effect: Spanlight sends no heartbeats'),
    telemetry: noEffect(),
  })
  .refine(
    (config) => config.log_data_enabled || config.profiling_data_enabled,
    'log_data_enabled or profiling_data_enabled must be true',
  );

const eventRefusal = z.object({ code: z.int(), 'invalid-event-number': z.int().nonnegative() });

function eventsUrl(endpoint: string): URL {
  const url = new URL(endpoint);
  if (url.pathname === '/') url.pathname = '/services/collector';
  return url;
}

/** Splunk keeps the events before the one that it names, and does not read those after it. */
function failuresIn(reply: HttpReply, events: HecRecord[], error: Error): Failures<HecRecord> | undefined {
  const refusal = reply.status === 400 ? jsonIn(reply, eventRefusal) : undefined;
  if (!refusal) return undefined;
  const isIndexWrong = refusal.code === INCORRECT_INDEX;
  // For a wrong index it counts from 1.
  const [refused, ...unread] = events.slice(Math.max(refusal['invalid-event-number'] - Number(isIndexWrong), 0));
  if (!refused) return undefined;
  const failures: Failures<HecRecord> = new Map([[refused, error]]);
  for (const event of unread) failures.set(event, isIndexWrong && event.index === refused.index ? error : 'unread');
  return failures;
}

/** Sends events to Splunk's HTTP Event Collector. */
export const splunkHecExporter = defineExporter({
  type: 'splunk_hec',
  signals: SIGNALS,
  config: schema,
  preview: (config, batch) =>
    toHecEvents(batch, config, new MappingNotes()).preview(({ text, index }) => ({
      destination: `POST ${eventsUrl(config.endpoint).pathname}${index && `, index ${index}`}`,
      text,
    })),
  create(config, context) {
    const url = eventsUrl(config.endpoint).href;
    const compression = config.compression || (config.disable_compression ? 'none' : 'gzip');
    const client = new HttpClient({ ...config, compression }, context);
    const appVersion = config.splunk_app_version || VERSION;

    async function checkHealth(): Promise<void> {
      const health = new URL(url);
      health.pathname = config.health_path;
      const reply = await client.get(health.href, AbortSignal.timeout(Math.ceil(config.timeout) || 10_000));
      if (reply.status >= 300) throw client.failure(health.href, reply, { isRetryable: false });
    }

    return sendingExporter(config, context, {
      address: () => originOf(url),
      async start() {
        await client.start();
        if (config.health_check_enabled) await checkHealth();
      },
      shutdown: () => client.shutdown(),
      send: sendRecords<HecRecord>({
        map: (outgoing) => toHecEvents(outgoing.batch(), config),
        limits: (signal) => ({ records: Infinity, bytes: config[`max_content_length_${signal}`] || Infinity }),
        async post(events, outgoing, abort) {
          const token = events[0].token || config.token;
          const headers = {
            'content-type': 'application/json',
            authorization: `Splunk ${token}`,
            __splunk_app_name: config.splunk_app_name,
            __splunk_app_version: appVersion,
            ...(events[0].isProfiling && { 'x-splunk-instrumentation-library': PROFILING_SCOPE }),
          };
          const body = Buffer.from(events.map(({ text }) => text).join(''));
          const reply = await client.post(url, body, headers, abort, outgoing.client);
          if (reply.status < 300) return undefined;
          const error = client.failure(url, reply, {
            detail: withoutSecrets(reply.body.toString(), [token]),
            isRetryable: !FINAL_STATUSES.includes(reply.status),
          });
          const failures = failuresIn(reply, events, error);
          if (!failures) throw error;
          return failures;
        },
      }),
    });
  },
});
