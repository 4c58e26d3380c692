import { z } from 'zod';
import { encodeJson } from '../../../otlp/json/codec';
import { SIGNALS, type Signal } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { HttpClient, httpClientFields, httpUrl, originOf } from '../../component/net/http/client';
import { wouldNotStart } from '../../component/schema/reading';
import { duration, noEffect } from '../../component/schema/schemas';
import { sendingExporter, sendingFields } from '../../component/sending';
import { causeInReply, partialInReply } from './responses';

const CONTENT_TYPES = { proto: 'application/x-protobuf', json: 'application/json' };

const optionalUrl = z.preprocess((raw) => raw || undefined, httpUrl.optional()).optional();

const otlpHttpConfig = z
  .strictObject({
    ...httpClientFields,
    ...sendingFields,
    timeout: duration.prefault('30s'),
    compression: httpClientFields.compression.default('gzip'),
    encoding: z.enum(['proto', 'json']).default('proto'),
    endpoint: optionalUrl,
    traces_endpoint: optionalUrl,
    metrics_endpoint: optionalUrl,
    logs_endpoint: optionalUrl,
    profiles_endpoint: noEffect('has no effect, since Spanlight takes no profiles'),
  })
  .refine(
    (config) => config.endpoint ?? SIGNALS.some((signal) => config[`${signal}_endpoint`]),
    'needs an endpoint, such as http://localhost:4318',
  );

/** Sends OTLP over HTTP. */
export const otlpHttpExporter = defineExporter({
  type: 'otlp_http',
  signals: SIGNALS,
  config: otlpHttpConfig,
  create(config, context) {
    for (const signal of context.signals ?? []) {
      if (config.endpoint ?? config[`${signal}_endpoint`]) continue;
      context.logger.warn(wouldNotStart(`neither endpoint nor ${signal}_endpoint is set, so its ${signal} fail`));
    }
    const client = new HttpClient(config, context);
    const headers = { 'content-type': CONTENT_TYPES[config.encoding] };
    return sendingExporter(config, context, {
      address: (signal) => originOf(config[`${signal}_endpoint`] ?? config.endpoint),
      start: () => client.start(),
      shutdown: () => client.shutdown(),
      async send(outgoing, abort) {
        const url = urlFor(outgoing.signal, config);
        const body = config.encoding === 'json' ? Buffer.from(encodeJson(outgoing.batch())) : outgoing.protobuf;
        const reply = await client.post(url, body, headers, abort, outgoing.client);
        if (reply.status >= 300) throw client.failure(url, reply, { detail: causeInReply(reply) });
        const { rejected, message } = partialInReply(outgoing.signal, reply);
        return { rejected, message: client.quote(message) };
      },
    });
  },
});

function urlFor(signal: Signal, config: z.output<typeof otlpHttpConfig>): string {
  const own = config[`${signal}_endpoint`];
  if (own) return own;
  if (!config.endpoint) throw new Error(`neither endpoint nor ${signal}_endpoint is set`);
  const url = new URL(config.endpoint);
  url.pathname = `${url.pathname.replace(/\/$/, '')}/v1/${signal}`;
  return url.href;
}
