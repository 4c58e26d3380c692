import { z } from 'zod';
import { OTLP_DEFAULT_PORTS } from '../../../otlp/ports';
import { grpcServerFields, httpServerFields } from '../../component/net/server-config';
import { optionalSection } from '../../component/schema/schemas';
import { urlPath } from './url-path';

const grpc = z.strictObject(grpcServerFields(`localhost:${OTLP_DEFAULT_PORTS.grpc}`));

const http = z
  .strictObject({
    ...httpServerFields(`localhost:${OTLP_DEFAULT_PORTS.http}`),
    traces_url_path: urlPath.default('/v1/traces'),
    metrics_url_path: urlPath.default('/v1/metrics'),
    logs_url_path: urlPath.default('/v1/logs'),
  })
  .refine(
    (paths) => new Set([paths.traces_url_path, paths.metrics_url_path, paths.logs_url_path]).size === 3,
    'traces_url_path, metrics_url_path and logs_url_path must differ: the path tells which signal a request holds',
  );

export const otlpReceiverConfig = z.strictObject({
  protocols: z
    .strictObject({ grpc: optionalSection(grpc), http: optionalSection(http) })
    .refine((protocols) => protocols.grpc ?? protocols.http, 'needs grpc, http or both'),
});

export type HttpConfig = z.output<typeof http>;

/** Either port serves both protocols, so one that has no section still needs settings. */
export const defaultProtocols = { grpc: grpc.parse({}), http: http.parse({}) };
