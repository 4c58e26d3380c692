import { z } from 'zod';
import { compiled, compileRegex, regex } from '../../component/matching/regex';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { currentReading, remark, wouldNotStart } from '../../component/schema/reading';
import { scalarText } from '../../component/schema/scalar-text';
import { duration, noEffect } from '../../component/schema/schemas';

const OWNERS = ['deployment', 'replicaset', 'statefulset', 'daemonset', 'job', 'cronjob'] as const;

const DEFAULT_METADATA =
  `k8s.namespace.name k8s.pod.name k8s.pod.uid k8s.pod.start_time k8s.deployment.name k8s.node.name
  container.image.name container.image.tag container.image.tags`.split(/\s+/);
const METADATA = [
  ...DEFAULT_METADATA,
  ...OWNERS.flatMap((kind) => [`k8s.${kind}.name`, `k8s.${kind}.uid`]),
  ...`k8s.pod.hostname k8s.pod.ip k8s.node.uid k8s.cluster.uid k8s.container.name container.id container.image.repo_digests
    service.namespace service.name service.version service.instance.id`.split(/\s+/),
];

/** Published configs have these from older releases, and should open all the same. */
const removed = (advice: string): z.ZodOptional<z.ZodUnknown> => noEffect(`is left out; ${wouldNotStart(advice)}`);

const fieldRule = z
  .strictObject({
    tag_name: z.string().default(''),
    key: z.string().default(''),
    key_regex: z
      .string()
      .transform(compiled((pattern) => (pattern === '' ? undefined : compileRegex(`^(?:${pattern})$`))))
      .optional(),
    from: z
      .enum(['', 'pod', 'namespace', 'node', ...OWNERS])
      .transform((from) => from || 'pod')
      .prefault('pod'),
    regex: removed('it no longer has this key; use ExtractPatterns in the transform processor'),
  })
  .refine(({ key, key_regex: pattern }) => key === '' || !pattern, 'takes key or key_regex, not both');
export type FieldRule = z.output<typeof fieldRule>;

const selector = z.strictObject({ key: z.string(), value: scalarText.default('') });
const labelSelector = selector.extend({
  op: z.enum(['', 'equals', 'not-equals', 'exists', 'does-not-exist']).default(''),
});
const fieldSelector = selector.extend({ op: z.enum(['', 'equals', 'not-equals']).default('') });

const association = z.strictObject({
  sources: z
    .array(z.strictObject({ from: z.string(), name: z.string().default('') }))
    .max(4)
    .default([]),
  from: removed('it goes in a list under sources'),
  name: removed('it goes in a list under sources'),
});

export const k8sAttributesConfig = z
  .strictObject({
    passthrough: z.boolean().default(false),
    extract: z
      .strictObject({
        metadata: z
          .array(
            noEffectWhen(
              z.string(),
              (name) => !METADATA.includes(name),
              `is left out; ${wouldNotStart('it has no such metadata field')}`,
            ),
          )
          .transform((names) => new Set(names.length > 0 ? names : DEFAULT_METADATA))
          .prefault([]),
        labels: z.array(fieldRule).default([]),
        annotations: z.array(fieldRule).default([]),
        otel_annotations: z.boolean().default(false),
        deployment_name_from_replicaset: z.boolean().default(true),
      })
      .prefault({}),
    pod_association: z.array(association).default([]),
    filter: z
      .strictObject({
        node: z.string().default(''),
        node_from_env_var: z.string().default(''),
        namespace: z.string().default(''),
        labels: z.array(labelSelector).default([]),
        fields: z.array(fieldSelector).default([]),
      })
      .prefault({}),
    exclude: z
      .strictObject({
        pods: z
          .array(z.strictObject({ name: regex }))
          .transform((pods) =>
            pods.length > 0 ? pods.map(({ name }) => name) : [compileRegex('jaeger-agent|jaeger-collector')],
          )
          .prefault([]),
      })
      .prefault({}),
    // These say how to reach a cluster. They are checked, and nothing uses them.
    auth_type: z.enum(['none', 'serviceAccount', 'kubeConfig', 'tls']).default('serviceAccount'),
    context: z.string().optional(),
    kube_api_qps: z.number().nonnegative().optional(),
    kube_api_burst: z.int().nonnegative().optional(),
    wait_for_metadata: z.boolean().default(false),
    wait_for_metadata_timeout: duration.optional(),
    watch_sync_period: duration.optional(),
    pod_delete_grace_period: duration.optional(),
  })
  .transform((settings, issues) => {
    const { surroundings, featureGates } = currentReading();
    const conventions = {
      isOld: !featureGates?.has('processor.k8sattributes.DontEmitV0K8sConventions'),
      isNew: featureGates?.has('processor.k8sattributes.EmitV1K8sConventions') ?? false,
    };
    if (!conventions.isOld && !conventions.isNew) {
      issues.addIssue({ code: 'custom', message: 'the gate DontEmitV0K8sConventions needs EmitV1K8sConventions too' });
    }
    if (!surroundings && !settings.passthrough) {
      remark(issues, [], { message: 'has no effect: Spanlight asks no cluster. With --rehearse it simulates a pod' });
    }
    return { ...settings, surroundings, conventions };
  });

export type K8sAttributesConfig = z.output<typeof k8sAttributesConfig>;
