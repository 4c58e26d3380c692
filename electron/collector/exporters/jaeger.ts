import { z } from 'zod';
import {
  encodePostSpans,
  previewJaeger,
  toJaegerRecords,
  type JaegerRecord,
} from '../../formats/jaeger/write-protobuf';
import type { Batch, ResourceGroup, Span } from '../../otlp/model';
import { defineExporter } from '../component/contract';
import { GrpcClient, grpcClientFields } from '../component/net/grpc/client';
import { remark, wouldNotStart } from '../component/schema/reading';
import { retirementNotice } from '../component/schema/retirement';
import { sendingExporter, sendingFields } from '../component/sending';
import { sendRecords } from '../component/sending/records';

const POST_SPANS = '/jaeger.api_v2.CollectorService/PostSpans';
/** Jaeger takes messages of 4 MiB by default. The rest is room for the process. */
const LIMITS = { records: Infinity, bytes: 3 * 1024 * 1024 };

const spansOf = (batch: Batch): ResourceGroup<Span>[] => (batch.signal === 'traces' ? batch.resources : []);

/** Sends spans to Jaeger's own gRPC API. The Collector has retired it. */
export const jaegerExporter = defineExporter({
  type: 'jaeger',
  signals: ['traces'],
  config: z
    .strictObject({
      ...grpcClientFields,
      ...sendingFields,
      compression: grpcClientFields.compression.unwrap().default('none'),
    })
    .superRefine(({ endpoint, tls }, issues) =>
      remark(issues, [], { message: wouldNotStart(retirementNotice('jaeger', endpoint, tls.insecure)) }),
    ),
  preview: (_config, batch) => previewJaeger(spansOf(batch)),
  create(config, context) {
    const client = new GrpcClient(config, context);
    return sendingExporter(config, context, {
      address: () => config.endpoint,
      start: () => client.start(),
      shutdown: () => client.shutdown(),
      send: sendRecords<JaegerRecord>({
        map: (outgoing) => toJaegerRecords(spansOf(outgoing.batch())),
        limits: () => LIMITS,
        async post(spans, outgoing, abort) {
          await client.call(POST_SPANS, encodePostSpans(spans[0].resource, spans), abort, outgoing.client);
          return undefined;
        },
      }),
    });
  },
});
