/** The Collector's keys for an HTTP or a gRPC server. Spread them into a component's own schema. */
import { z } from 'zod';
import { MAX_REQUEST_BYTES } from '../../../otlp/limits';
import { noEffectWhen } from '../schema/no-effect-when';
import { address, duration, noEffect, optionalSection } from '../schema/schemas';
import { authConfig } from './auth';
import { corsConfig } from './cors';
import { headersConfig } from './headers';
import { serverTlsConfig } from './tls';

const port = z.strictObject({
  endpoint: address,
  transport: noEffectWhen(z.enum(['tcp', 'tcp4', 'tcp6']), (name) => name !== 'tcp', 'has no effect: the host decides'),
  tls: optionalSection(serverTlsConfig),
  auth: authConfig.optional(),
  include_metadata: z.boolean().default(false),
  dialer: noEffect(),
  middlewares: noEffect(),
});

/** As in the Collector, 0 means the default. */
const limit = (fallback: number): z.ZodType<number, number | undefined> =>
  z
    .int()
    .nonnegative()
    .default(0)
    .transform((given) => given || fallback);

const http = port.extend({
  auth: authConfig.extend({ request_params: z.array(z.string()).default([]) }).optional(),
  cors: optionalSection(corsConfig),
  max_request_body_size: limit(MAX_REQUEST_BYTES),
  response_headers: headersConfig,
  compression_algorithms: z.array(z.string()).optional(),
  keep_alives_enabled: z.boolean().default(true),
  idle_timeout: duration.default(0),
  read_timeout: noEffect(),
  read_header_timeout: noEffect(),
  write_timeout: noEffect(),
});

const serverParameters = z.strictObject({
  max_connection_idle: duration.optional(),
  max_connection_age: duration.optional(),
  max_connection_age_grace: duration.optional(),
  time: duration.optional(),
  timeout: duration.optional(),
});

const grpc = port.extend({
  max_recv_msg_size_mib: limit(MAX_REQUEST_BYTES / 2 ** 20),
  max_concurrent_streams: z.int().nonnegative().default(0),
  keepalive: optionalSection(
    z.strictObject({ server_parameters: optionalSection(serverParameters), enforcement_policy: noEffect() }),
  ),
  read_buffer_size: noEffect(),
  write_buffer_size: noEffect(),
});

export type HttpServerConfig = z.output<typeof http>;
export type GrpcServerConfig = z.output<typeof grpc>;

type Fields<Shape> = Omit<Shape, 'endpoint'> & { endpoint: z.ZodPrefault<typeof address> };

export function httpServerFields(defaultEndpoint: string): Fields<typeof http.shape> {
  return { ...http.shape, endpoint: address.prefault(defaultEndpoint) };
}

export function grpcServerFields(defaultEndpoint: string): Fields<typeof grpc.shape> {
  return { ...grpc.shape, endpoint: address.prefault(defaultEndpoint) };
}
