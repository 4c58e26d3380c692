import { z } from 'zod';
import { encodeZipkinProtobuf, toZipkinSpans } from '../../formats/zipkin/write';
import { defineExporter } from '../component/contract';
import { HttpClient, httpClientFields, httpUrl, originOf } from '../component/net/http/client';
import { sendingExporter, sendingFields } from '../component/sending';

const CONTENT_TYPES = { json: 'application/json', proto: 'application/x-protobuf' };

/** Sends spans to a Zipkin server's v2 API. */
export const zipkinExporter = defineExporter({
  type: 'zipkin',
  signals: ['traces'],
  config: z.strictObject({
    ...httpClientFields,
    ...sendingFields,
    endpoint: httpUrl,
    format: z.enum(['json', 'proto']).default('json'),
    default_service_name: z.string().default('<missing service name>'),
  }),
  create(config, context) {
    const { endpoint, format, default_service_name } = config;
    const client = new HttpClient(config, context);
    return sendingExporter(config, context, {
      address: () => originOf(endpoint),
      start: () => client.start(),
      shutdown: () => client.shutdown(),
      async send(outgoing, abort) {
        const batch = outgoing.batch();
        const spans = toZipkinSpans(batch.signal === 'traces' ? batch.resources : [], default_service_name);
        const body = format === 'json' ? Buffer.from(JSON.stringify(spans)) : encodeZipkinProtobuf(spans);
        const reply = await client.post(
          endpoint,
          body,
          { 'content-type': CONTENT_TYPES[format] },
          abort,
          outgoing.client,
        );
        const isRetryable = reply.status === 429 || reply.status >= 500;
        if (reply.status >= 300) throw client.failure(endpoint, reply, { isRetryable });
        return { rejected: 0, message: '' };
      },
    });
  },
});
