import { z } from 'zod';
import { toFamilies } from '../../../formats/prometheus/families';
import { encodeRemoteWrite } from '../../../formats/prometheus/remote-write';
import { Rejections } from '../../../formats/prometheus/samples';
import { RetryableError } from '../../../otlp/errors';
import type { Client } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { HttpClient, httpClientFields, httpUrl, originOf } from '../../component/net/http/client';
import { isConfigMap } from '../../component/schema/config-map';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { noEffect } from '../../component/schema/schemas';
import { sendingExporter, sendingFields } from '../../component/sending';
import { constantLabels, translationFields, translationOf } from './translation';

const HEADERS = { 'content-type': 'application/x-protobuf', 'x-prometheus-remote-write-version': '0.1.0' };
const inOrder = noEffect('has no effect: requests go one at a time, so that samples stay in order');

const clientFields = {
  ...httpClientFields,
  endpoint: httpUrl.optional(),
  timeout: sendingFields.timeout,
  compression: z.enum(['', 'snappy']).optional(),
};

const remoteWriteConfig = z
  .strictObject({
    ...clientFields,
    ...translationFields,
    http: z.strictObject(clientFields).optional(),
    retry_on_failure: z
      .preprocess(
        (raw) => (isConfigMap(raw) ? { initial_interval: '50ms', ...raw } : (raw ?? {})),
        sendingFields.retry_on_failure,
      )
      .prefault({}),
    remote_write_queue: z
      .strictObject({
        enabled: z.boolean().default(true),
        queue_size: z.int().positive().default(10_000),
        num_consumers: inOrder,
      })
      .prefault({}),
    external_labels: constantLabels,
    target_info: z.strictObject({ enabled: z.boolean().default(true) }).prefault({}),
    disable_scope_info: z.boolean().default(false),
    send_metadata: z.boolean().default(false),
    max_batch_size_bytes: z.int().positive().default(3_000_000),
    max_batch_request_parallelism: inOrder,
    protobuf_message: noEffectWhen(
      z.enum(['prometheus.WriteRequest', 'io.prometheus.write.v2.Request']),
      (name) => name !== 'prometheus.WriteRequest',
      'has no effect: Spanlight sends remote write 1.0',
    ),
    wal: noEffect('has no effect: the queue is kept in memory'),
    export_created_metric: noEffect(),
    include_metadata_keys: noEffect(),
  })
  .refine(
    (config) => (config.http ?? config).endpoint,
    'needs an endpoint, such as http://localhost:9090/api/v1/write',
  );

/** Sends metrics to whatever takes Prometheus's remote write. */
export const prometheusRemoteWriteExporter = defineExporter({
  type: 'prometheus_remote_write',
  signals: ['metrics'],
  config: remoteWriteConfig,
  create(config, context) {
    const { endpoint = '', timeout, ...http } = config.http ?? config;
    const client = new HttpClient({ ...http, compression: 'snappy' }, context);
    const translation = {
      ...translationOf(config),
      constantLabels: config.external_labels,
      withoutScopeInfo: config.disable_scope_info,
      withoutTargetInfo: !config.target_info.enabled,
    };
    const encoding = { maxBytes: config.max_batch_size_bytes, withMetadata: config.send_metadata };
    const sending_queue = sendingFields.sending_queue.parse({ ...config.remote_write_queue, num_consumers: 1 });
    return sendingExporter({ timeout, sending_queue, retry_on_failure: config.retry_on_failure }, context, {
      address: () => originOf(endpoint),
      start: () => client.start(),
      shutdown: () => client.shutdown(),
      async send(outgoing, abort) {
        const batch = outgoing.batch();
        const rejections = new Rejections();
        const families = batch.signal === 'metrics' ? toFamilies(batch.resources, translation, rejections) : [];
        await postAll(client, endpoint, encodeRemoteWrite(families, encoding, rejections), abort, outgoing.client);
        return { rejected: rejections.count, message: rejections.message };
      },
    });
  },
});

/** A request that is refused for good does not hold back the others. */
async function postAll(
  client: HttpClient,
  url: string,
  requests: Uint8Array[],
  abort: AbortSignal,
  sender?: Client,
): Promise<void> {
  let refusal: Error | undefined;
  for (const request of requests) {
    const reply = await client.post(url, request, HEADERS, abort, sender);
    if (reply.status < 300) continue;
    const failure = client.failure(url, reply, { isRetryable: reply.status >= 500 || reply.status === 429 });
    if (failure instanceof RetryableError) throw failure;
    refusal ??= failure;
  }
  if (refusal) throw refusal;
}
