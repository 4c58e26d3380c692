import { z } from 'zod';
import type { ComponentContext, Exporter } from '../contract';
import { GrpcClient, grpcClientFields } from '../net/grpc/client';
import { GRPC_EXPORT_PATHS } from '../net/grpc/paths';
import { partialInProtobuf } from './partial-success';
import { sendingExporter, sendingFields } from '.';

export const otlpGrpcConfig = z.strictObject({ ...grpcClientFields, ...sendingFields });

/** Sends OTLP to one gRPC server, with a queue and retries. */
export function otlpGrpcSender(config: z.output<typeof otlpGrpcConfig>, context: ComponentContext): Exporter {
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
}
