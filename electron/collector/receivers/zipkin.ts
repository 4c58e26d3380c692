import { z } from 'zod';
import { readZipkinRequest } from '../../formats/zipkin/requests';
import { defineReceiver } from '../component/contract';
import { Refused } from '../component/net/refused';
import { httpServer } from '../component/net/server';
import { httpServerFields } from '../component/net/server-config';
import { takeInSpans } from './intake';

const PROTOBUF_TYPES = ['application/x-protobuf', 'application/protobuf'];

/** Receives Zipkin v2 spans. As in the Collector any path will do, and a body is JSON unless it says protobuf. */
export const zipkinReceiver = defineReceiver({
  type: 'zipkin',
  signals: ['traces'],
  config: z.strictObject({ ...httpServerFields('localhost:9411'), parse_string_tags: z.boolean().default(false) }),
  create: (config, context) =>
    httpServer(context, {
      config,
      async handle(call) {
        call.expectMethod('POST');
        if (call.path.includes('api/v1/spans') || call.mediaType === 'application/x-thrift') {
          throw new Refused('unsupported', 'Zipkin v1 is not read', 'Send v2 JSON or protobuf to /api/v2/spans.');
        }
        const encoding = PROTOBUF_TYPES.includes(call.mediaType) ? 'proto' : 'json';
        const reading = readZipkinRequest(await call.body(), encoding, config.parse_string_tags);
        await takeInSpans(context, reading, { ...call, transport: `http_v2_${encoding}` });
        return { status: 202 };
      },
    }),
});
