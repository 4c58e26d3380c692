import { z } from 'zod';
import { toBulkActions, type BulkOptions, type BulkRecord } from '../../../formats/elasticsearch/bulk';
import { MappingNotes } from '../../../formats/mapping-notes';
import { RetryableError } from '../../../otlp/errors';
import { SIGNALS } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import type { ClientAuthenticator } from '../../component/net/auth';
import { HttpClient, httpUrl, jsonIn, originOf } from '../../component/net/http/client';
import { Time } from '../../component/ottl/values';
import { sendingExporter } from '../../component/sending';
import type { SendingConfig } from '../../component/sending/config';
import { sendRecords, type Failures } from '../../component/sending/records';
import { elasticsearchConfig, type ElasticsearchConfig } from './config';

const LIMITS = { records: Infinity, bytes: 5_000_000 };
const MAX_ANSWER_BYTES = 64 * 1024 * 1024;
const DEFAULT_RETRIES = 2;

const bulkAnswer = z.object({
  items: z.array(
    z.object({
      create: z.object({
        status: z.int(),
        error: z.object({ type: z.string(), reason: z.string().nullish() }).optional(),
      }),
    }),
  ),
});

function optionsFor(config: ElasticsearchConfig): BulkOptions {
  const { enabled, prefix_separator, date_format } = config.logstash_format;
  const now = new Date();
  const today = new Time(BigInt(now.getTime()) * 1_000_000n, -60 * now.getTimezoneOffset());
  return { ...config, indexSuffix: enabled ? prefix_separator + date_format.format(today) : '' };
}

function endpointsOf({ endpoint, endpoints, cloudid }: ElasticsearchConfig): string[] {
  const single = endpoint ?? cloudid;
  if (single || endpoints.length > 0) return single ? [single] : endpoints;
  const listed = process.env.ELASTICSEARCH_URL?.split(',').map((url) => url.trim());
  if (!listed?.every((url) => httpUrl.safeParse(url).success)) {
    throw new Error('it needs endpoint, endpoints, cloudid, or URLs in ELASTICSEARCH_URL');
  }
  return listed;
}

function loginOf({ api_key, user, password }: ElasticsearchConfig): ClientAuthenticator | undefined {
  const basic = user && `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
  const authorization = api_key ? `ApiKey ${api_key}` : basic;
  return authorization ? { credentials: () => ({ authorization }) } : undefined;
}

function bulkUrl(endpoint: string, { mode }: BulkRecord, config: ElasticsearchConfig): string {
  const url = new URL(endpoint);
  url.pathname = url.pathname.replace(/\/?$/, '/_bulk');
  const query = url.searchParams;
  query.set('filter_path', 'items.*.status,items.*.error.type,items.*.error.reason');
  if (mode === 'otel' || mode === 'ecs') query.set('require_data_stream', 'true');
  if (config.pipeline) query.set('pipeline', config.pipeline);
  if (config.include_source_on_error === false) query.set('include_source_on_error', 'false');
  return url.href;
}

function sendingConfig({ timeout, sending_queue, retry }: ElasticsearchConfig): SendingConfig {
  return {
    timeout,
    sending_queue,
    retry_on_failure: { ...retry, max_elapsed_time: 0, multiplier: 2, randomization_factor: 0.5 },
    maxRetries: retry.max_retries || (retry.max_requests ? retry.max_requests - 1 : DEFAULT_RETRIES),
  };
}

/** Indexes documents through Elasticsearch's bulk API. */
export const elasticsearchExporter = defineExporter({
  type: 'elasticsearch',
  signals: SIGNALS,
  config: elasticsearchConfig,
  preview: (config, batch) =>
    toBulkActions(batch, optionsFor(config), new MappingNotes()).preview(({ index, mode, document }) => ({
      destination: `POST /_bulk, index ${index}, mode ${mode}`,
      text: document,
    })),
  create(config, context) {
    const client = new HttpClient(config, context, MAX_ANSWER_BYTES);
    const { retry_on_status, retry_on_document_status = retry_on_status } = config.retry;
    // A reason can quote the document, so it is logged only if the config has said what to do about that.
    const showsReasons = typeof config.include_source_on_error === 'boolean';
    let endpoints: string[] = [];
    let turn = 0;
    return sendingExporter(sendingConfig(config), context, {
      address: () => originOf(endpoints[0]),
      async start() {
        endpoints = endpointsOf(config);
        await client.start(loginOf(config));
      },
      shutdown: () => client.shutdown(),
      send: sendRecords<BulkRecord>({
        map: (outgoing) => toBulkActions({ ...outgoing.batch(), client: outgoing.client }, optionsFor(config)),
        limits: () => LIMITS,
        async post(records, outgoing, abort) {
          const url = bulkUrl(endpoints[turn++ % endpoints.length] ?? '', records[0], config);
          const body = Buffer.from(records.map(({ action, document }) => `${action}\n${document}\n`).join(''));
          const reply = await client.post(
            url,
            body,
            { 'content-type': 'application/x-ndjson' },
            abort,
            outgoing.client,
          );
          if (reply.status >= 300)
            throw client.failure(url, reply, { isRetryable: retry_on_status.includes(reply.status) });
          const results = jsonIn(reply, bulkAnswer)?.items;
          if (results?.length !== records.length) {
            throw client.failure(url, reply, { detail: 'not the result of each document', isRetryable: false });
          }
          const failures: Failures<BulkRecord> = new Map();
          for (const [position, record] of records.entries()) {
            const { status = 0, error } = results[position]?.create ?? {};
            if (status < 300) continue;
            const words = [record.index, error?.type, showsReasons && error?.reason].filter(Boolean).join(': ');
            const cause = `Elasticsearch answered ${status} for ${client.quote(words)}`;
            failures.set(
              record,
              retry_on_document_status.includes(status) ? new RetryableError(cause, 0) : new Error(cause),
            );
          }
          return failures;
        },
      }),
    });
  },
});
