import { z } from 'zod';
import { isConfigMap } from '../../component/schema/config-map';
import { scalarText } from '../../component/schema/scalar-text';
import { duration, noEffect } from '../../component/schema/schemas';
import { sendingFields } from '../../component/sending';
import { otlpGrpcConfig } from '../../component/sending/otlp-grpc';

export const ROUTING_KEYS = ['traceID', 'service', 'resource', 'metric', 'streamID', 'attributes'] as const;
export type RoutingKey = (typeof ROUTING_KEYS)[number];

const hostname = z
  .string()
  .regex(
    /^(?:https?:\/\/|dns:\/\/\/?)?(?:\[[\da-f:.]+\]|[\w.-]+)(?::\d{1,5})?$/i,
    'is not an address such as localhost:4317',
  );

const needsCluster = (what: string): z.ZodOptional<z.ZodNever> =>
  z
    .never(`Spanlight does not ask ${what} for backends: use the static or dns resolver, or --rehearse`)
    .optional()
    .describe('An error, outside a rehearsal');

const resolver = z
  .strictObject({
    static: z.strictObject({ hostnames: z.array(hostname).min(1, 'needs at least one backend') }).optional(),
    dns: z
      .strictObject({
        hostname: z.string().min(1),
        port: scalarText.pipe(z.string().regex(/^\d{0,5}$/, 'is not a port')).default(''),
        interval: duration.transform((ms) => ms || 5000).prefault('5s'),
        timeout: duration.transform((ms) => ms || 1000).prefault('1s'),
      })
      .optional(),
    k8s: needsCluster('Kubernetes'),
    aws_cloud_map: needsCluster('AWS Cloud Map'),
  })
  .refine((each) => (each.static === undefined) !== (each.dns === undefined), 'needs either static or dns');

export const loadBalancingConfig = z
  .strictObject({
    routing_key: z.enum(['', ...ROUTING_KEYS]).default(''),
    routing_attributes: z.array(z.string()).default([]),
    resolver: resolver.prefault({}),
    protocol: z
      .strictObject({
        otlp: otlpGrpcConfig
          .extend({ endpoint: noEffect('has no effect: the resolver gives the endpoints') })
          .prefault({ keepalive: undefined }),
      })
      .prefault({}),
    // These come before the routing, and are off unless asked for. Each backend has its own under `protocol`.
    timeout: duration.prefault('0s'),
    sending_queue: sendingFields.sending_queue.unwrap().prefault({ enabled: false }),
    retry_on_failure: z
      .preprocess(
        (raw) => (isConfigMap(raw) ? { enabled: false, ...raw } : (raw ?? { enabled: false })),
        sendingFields.retry_on_failure,
      )
      .prefault({}),
  })
  .refine((each) => (each.routing_key === 'attributes') === each.routing_attributes.length > 0, {
    path: ['routing_attributes'],
    message: 'and the routing_key "attributes" each need the other',
  });

export type LoadBalancingConfig = z.output<typeof loadBalancingConfig>;
