import { z } from 'zod';
import { distinctAttributes, getAttribute, setAttribute } from '../../../otlp/attributes';
import { forEachItem, groupsOf } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { SIGNALS } from '../../../otlp/model';
import type { Attribute } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import type { Simulation } from '../../component/contract';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { currentReading } from '../../component/schema/reading';
import { duration, noEffect } from '../../component/schema/schemas';
import { CLOUD_DETECTORS, cloudSections, findsOn, isCloudDetector, platformOf, simulateDetector } from './clouds';
import { SYSTEM_SCHEMA_URL, detectSystem, systemConfig } from './system';

/** Detectors that would ask a cloud's metadata service, a cluster or a daemon, and that no rehearsal simulates. */
const REMOTE_DETECTORS = `akamai alibaba_ecs azurecontainerapps consul digitalocean docker dynatrace elastic_beanstalk
  heroku hetzner ibmcloud_classic ibmcloud_vpc k8s_api k8snode kubeadm lambda nova openshift oraclecloud scaleway
  tencent_cvm upcloud vultr`.split(/\s+/);
/** Settings that only those detectors use. */
const REMOTE_KEYS = `${REMOTE_DETECTORS.join(' ')} elasticbeanstalk timeout retry fail_on_missing_metadata endpoint
  proxy_url tls headers auth cookies compression compression_params middlewares read_buffer_size write_buffer_size
  max_idle_conns max_idle_conns_per_host max_conns_per_host idle_conn_timeout disable_keep_alives force_attempt_http2
  http2_read_idle_timeout http2_ping_timeout`.split(/\s+/);

const NOT_ASKED = 'has no effect: no cloud is asked. With --rehearse it simulates a machine';
const isReal = (): boolean => !currentReading().surroundings;

/** Outside a rehearsal it is not read, so whatever it holds is only a warning. */
function whenSimulated<T extends z.ZodType>(section: T): z.ZodType<z.output<T> | undefined> {
  const unlessReal = (raw: unknown, issues: z.RefinementCtx): unknown => {
    if (!isReal()) return raw ?? undefined;
    if (raw !== undefined) issues.addIssue({ code: 'custom', message: NOT_ASKED, params: { isWarning: true } });
    return undefined;
  };
  return z.preprocess(unlessReal, section.optional()).optional().describe('Only in a rehearsal');
}

const config = z
  .strictObject({
    ...(Object.fromEntries(REMOTE_KEYS.map((key) => [key, noEffect()])) as Record<never, never>),
    detectors: z
      .array(
        noEffectWhen(
          z
            .enum(['env', 'system', ...CLOUD_DETECTORS, ...REMOTE_DETECTORS])
            .refine((name) => !isCloudDetector(name) || !isReal(), { message: NOT_ASKED, params: { isWarning: true } }),
          (name) => REMOTE_DETECTORS.includes(name),
          'has no effect: this detector is skipped, so that nothing is contacted',
        ),
      )
      .default(['env'])
      .describe('Only `env` and `system` have an effect and, in a rehearsal, the six after them'),
    override: z.boolean().default(true),
    refresh_interval: duration.prefault(0),
    system: systemConfig.prefault({}),
    ec2: whenSimulated(cloudSections.ec2),
    ecs: whenSimulated(cloudSections.ecs),
    eks: whenSimulated(cloudSections.eks),
    azure: whenSimulated(cloudSections.azure),
    aks: whenSimulated(cloudSections.aks),
    gcp: whenSimulated(cloudSections.gcp),
  })
  .transform((settings) => {
    const { machine = {}, hasCluster = false } = currentReading().surroundings ?? {};
    const clouds = settings.detectors.filter(isCloudDetector);
    const platform = platformOf(clouds, machine, hasCluster) ?? '';
    const simulated = new Map<string | undefined, Attribute[]>();
    for (const name of clouds.filter((each) => findsOn(each, platform))) {
      simulated.set(name, simulateDetector(name, platform, settings[name], machine));
    }
    return { ...settings, simulated, platform, idle: clouds.filter((name) => !simulated.has(name)) };
  });

function simulation({ simulated, platform, idle }: z.output<typeof config>): Simulation | undefined {
  if (simulated.size + idle.length === 0) return undefined;
  const sentences = [
    simulated.size > 0
      ? `Simulated: a made-up ${platform} machine, as told of by ${[...simulated.keys()].join(', ')}.`
      : 'Simulated.',
    ...(idle.length > 0 ? [`On that machine, nothing is found by ${idle.join(', ')}.`] : []),
    'No cloud is asked.',
  ];
  return { of: 'machine', message: sentences.join(' ') };
}

function detectEnvironment(): Attribute[] {
  const text = process.env.OTEL_RESOURCE_ATTRIBUTES?.trim() || process.env.OTEL_RESOURCE?.trim() || '';
  return text
    .split(',')
    .filter((pair) => pair.trim() !== '')
    .map(parsePair);
}

function parsePair(pair: string): Attribute {
  const equals = pair.indexOf('=');
  const key = pair.slice(0, Math.max(equals, 0)).trim();
  try {
    if (key !== '')
      return {
        key,
        value: decodeURIComponent(
          pair
            .slice(equals + 1)
            .trim()
            .replaceAll('+', ' '),
        ),
      };
  } catch {
    // A bad escape gets the same message.
  }
  throw new Error(`OTEL_RESOURCE_ATTRIBUTES: ${JSON.stringify(pair)} is not key=value with a percent-encoded value`);
}

function merge(into: Attribute[], added: Attribute[], override: boolean): Attribute[] {
  for (const { key, value } of added) {
    if (override || getAttribute(into, key) === undefined) setAttribute(into, key, deepCopy(value));
  }
  return into;
}

/** Adds what is known of this machine to each resource. Where two detectors differ, the first listed wins. */
export const resourceDetectionProcessor = defineProcessor({
  type: 'resource_detection',
  signals: SIGNALS,
  config,
  simulation,
  create({ detectors, override, refresh_interval: refreshMs, system, simulated }, context) {
    let detected: Attribute[] = [];
    let detectedAt = 0;
    const note = `simulated: the attributes from ${[...simulated.keys()].join(', ')} are those of a made-up machine`;

    function detect(): void {
      const found = detectors.map((name) =>
        name === 'env' ? detectEnvironment() : name === 'system' ? detectSystem(system) : (simulated.get(name) ?? []),
      );
      detected = found.reduce((all, attributes) => merge(all, distinctAttributes(attributes), false), []);
      detectedAt = performance.now();
    }

    return {
      start: detect,
      process(batch) {
        if (refreshMs > 0 && performance.now() - detectedAt >= refreshMs) detect();
        for (const group of groupsOf(batch)) {
          merge(group.resource.attributes, detected, override);
          if (detectors.includes('system') || simulated.size > 0) group.schemaUrl ||= SYSTEM_SCHEMA_URL;
        }
        if (simulated.size > 0) forEachItem(groupsOf(batch), (item) => context.explain(item, note, true));
        return batch;
      },
    };
  },
});
