import { z } from 'zod';
import { grpcServerFields, httpServerFields } from '../../component/net/server-config';
import { duration, noEffect, optionalSection } from '../../component/schema/schemas';

const HTTP_ENDPOINT = 'localhost:13133';

const path = z.string().startsWith('/', 'must start with a slash');
const route = (enabled: boolean, at: string): z.ZodType<{ enabled: boolean; path: string }> =>
  z.strictObject({ enabled: z.boolean().default(enabled), path: path.default(at) }).prefault({});

export const firstVersion = z.strictObject({
  ...httpServerFields(HTTP_ENDPOINT),
  path: path.default('/'),
  response_body: z.strictObject({ healthy: z.string().default(''), unhealthy: z.string().default('') }).optional(),
  check_collector_pipeline: noEffect('has no effect: healthcheckv2 reports on pipelines'),
});

const http = z.strictObject({
  ...httpServerFields(HTTP_ENDPOINT),
  status: route(true, '/status'),
  config: route(false, '/config'),
});

const componentHealth = z.strictObject({
  include_permanent_errors: z.boolean().default(false),
  include_recoverable_errors: z.boolean().default(false),
  recovery_duration: duration.default(0),
});

export type ComponentHealth = z.output<typeof componentHealth>;

export const secondVersion = firstVersion
  .extend({
    use_v2: z.boolean().default(false),
    component_health: componentHealth.prefault({}),
    http: optionalSection(http),
    grpc: optionalSection(z.strictObject(grpcServerFields('localhost:13132'))),
  })
  .refine((config) => !config.use_v2 || (config.http ?? config.grpc), 'needs http or grpc when use_v2 is true');
