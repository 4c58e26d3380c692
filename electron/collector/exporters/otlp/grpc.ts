import { z } from 'zod';
import { SIGNALS } from '../../../otlp/model';
import { defineExporter } from '../../component/contract';
import { GrpcClient, grpcClientFields } from '../../component/net/grpc/client';
import { GRPC_EXPORT_PATHS } from '../../component/net/grpc/paths';
import { sendingExporter, sendingFields } from '../../component/sending';
import { partialInProtobuf } from './responses';

/** Sends OTLP over gRPC. */
export const otlpGrpcExporter = defineExporter({
  type: 'otlp_grpc',
  signals: SIGNALS,
  config: z.strictObject({ ...grpcClientFields, ...sendingFields }),
  create(config, context) {
    const client = new GrpcClient(config, context);
    return sendingExporter(config, context, {
      address: () => config.endpoint,
      start: () => client.start(),
      shutdown: () => client.shutdown(),
      async send(outgoing, abort) {
        const reply = await client.call(GRPC_EXPORT_PATHS[outgoing.signal], outgoing.protobuf, abort, outgoing.client);
        const { rejected, message } = partialInProtobuf(reply);
        return { rejected, message: client.quote(message) };
      },
    });
  },
});
