import { z } from 'zod';
import { TABLES, type EnvelopeRecord } from '../../formats/application-insights/envelope';
import { toEnvelopes } from '../../formats/application-insights/write';
import { MappingNotes } from '../../formats/mapping-notes';
import { RetryableError } from '../../otlp/errors';
import { SIGNALS } from '../../otlp/model';
import { defineExporter } from '../component/contract';
import { withoutSecrets } from '../component/net/headers';
import { HttpClient, httpClientFields, httpUrl, jsonIn, originOf } from '../component/net/http/client';
import { defaultedSection, duration, noEffect } from '../component/schema/schemas';
import { ownRetryField, sendingExporter, sendingFields } from '../component/sending';
import { sendRecords, type Failures } from '../component/sending/records';

const VARIABLE = 'APPLICATIONINSIGHTS_CONNECTION_STRING';
const DEFAULT_ENDPOINT = 'https://dc.services.visualstudio.com/';
const RETRYABLE_STATUSES = [408, 429, 439, 500, 502, 503, 504];
const PARTIAL_CONTENT = 206;
const MAX_ITEMS = 64_000;
const MAX_ANSWER_BYTES = 16 * 1024 * 1024;
const MALFORMED = 'is not of the form InstrumentationKey=…;IngestionEndpoint=https://…';

interface Connection {
  key: string;
  endpoint: string;
}

function parseConnection(text: string): Connection | undefined {
  const valueOf = (name: string): string =>
    new RegExp(`(?:^|;)\\s*${name}\\s*=([^;]*)`, 'i').exec(text)?.[1]?.trim() ?? '';
  const [key, endpoint] = [valueOf('InstrumentationKey'), valueOf('IngestionEndpoint') || DEFAULT_ENDPOINT];
  return key && httpUrl.safeParse(endpoint).success ? { key, endpoint } : undefined;
}

const tagSources = (key: string): z.ZodDefault<z.ZodArray<z.ZodString>> => z.array(z.string()).min(1).default([key]);

const schema = z.strictObject({
  ...httpClientFields,
  ...sendingFields,
  compression: httpClientFields.compression.default('gzip'),
  timeout: duration.prefault('30s'),
  retry_on_failure: ownRetryField,
  connection_string: z
    .string()
    .refine((text) => text === '' || parseConnection(text), MALFORMED)
    .default(''),
  instrumentation_key: z.string().default(''),
  endpoint: httpUrl.or(z.literal('')).default(''),
  maxbatchsize: z.int().positive().default(1024),
  maxbatchinterval: noEffect('has no effect: items are sent as they come, unless sending_queue::batch gathers them'),
  shutdown_timeout: noEffect(),
  spaneventsenabled: z.boolean().default(false),
  custom_events_enabled: z.boolean().default(false),
  exception_events_enabled: z.boolean().default(false),
  tag_mappings: defaultedSection({
    cloud_role_instance: tagSources('service.instance.id'),
    application_version: tagSources('service.version'),
  }),
  telemetry_mappings: defaultedSection({
    traces: defaultedSection({
      http: defaultedSection({
        success: defaultedSection({
          additional_success_status_codes: z.array(z.int().min(100).max(599)).default([]),
          server_policy: z.enum(['', 'otel']).optional(),
        }),
      }),
    }),
  }),
});

const itemErrors = z.object({
  errors: z.array(z.object({ index: z.int(), statusCode: z.int(), message: z.string().default('') })),
});

/** As in the Collector, the variable comes before the config. */
function connectionOf({ connection_string, instrumentation_key, endpoint }: z.output<typeof schema>): Connection {
  const text = process.env[VARIABLE] || connection_string;
  if (!text && !instrumentation_key) throw new Error(`it needs connection_string, instrumentation_key or ${VARIABLE}`);
  const connection = text
    ? parseConnection(text)
    : { key: instrumentation_key, endpoint: endpoint || DEFAULT_ENDPOINT };
  if (!connection) throw new Error(`${VARIABLE} ${MALFORMED}`);
  return connection;
}

function trackUrl(endpoint: string): string {
  const url = new URL(endpoint);
  url.pathname = url.pathname.replace(/(\/v2(\.1)?\/track)?\/?$/, '/v2.1/track');
  return url.href;
}

/** Sends envelopes to Application Insights. */
export const azureMonitorExporter = defineExporter({
  type: 'azuremonitor',
  signals: SIGNALS,
  config: schema,
  preview: (config, batch) =>
    toEnvelopes(batch, config, '[REDACTED]', new MappingNotes()).preview(({ kind, line }) => ({
      destination: `POST /v2.1/track, table ${TABLES[kind]}`,
      text: line,
    })),
  create(config, context) {
    const client = new HttpClient(config, context, MAX_ANSWER_BYTES);
    let key = '';
    let url: string;
    return sendingExporter(config, context, {
      address: () => originOf(url),
      async start() {
        const connection = connectionOf(config);
        [key, url] = [connection.key, trackUrl(connection.endpoint)];
        await client.start();
      },
      shutdown: () => client.shutdown(),
      send: sendRecords<EnvelopeRecord>({
        map: (outgoing) => toEnvelopes(outgoing.batch(), config, key),
        limits: () => ({ records: Math.min(config.maxbatchsize, MAX_ITEMS), bytes: Infinity }),
        async post(envelopes, outgoing, abort) {
          const body = Buffer.from(envelopes.map(({ line }) => line).join(''));
          const reply = await client.post(
            url,
            body,
            { 'content-type': 'application/x-json-stream' },
            abort,
            outgoing.client,
          );
          if (reply.status < 300 && reply.status !== PARTIAL_CONTENT) return undefined;
          const errors = jsonIn(reply, itemErrors)?.errors;
          if (reply.status !== PARTIAL_CONTENT || !errors) {
            const detail = withoutSecrets(errors?.[0]?.message || reply.body.toString(), [key]);
            throw client.failure(url, reply, { detail, isRetryable: RETRYABLE_STATUSES.includes(reply.status) });
          }
          const failures: Failures<EnvelopeRecord> = new Map();
          for (const { index, statusCode, message } of errors) {
            const cause = `Application Insights answered ${statusCode}: ${client.quote(withoutSecrets(message, [key]))}`;
            const mayPass = RETRYABLE_STATUSES.includes(statusCode);
            const envelope = envelopes[index];
            if (envelope)
              failures.set(envelope, mayPass ? new RetryableError(cause, reply.retryAfterMs) : new Error(cause));
          }
          return failures;
        },
      }),
    });
  },
});
