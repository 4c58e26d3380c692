/** The cloud detectors of a rehearsal. They tell of the machine that the user describes, and contact nothing. */
import { z } from 'zod';
import type { Attribute, Value } from '../../../otlp/model';
import { regex } from '../../component/matching/regex';
import type { Regex } from '../../component/matching/regex';
import { duration } from '../../component/schema/schemas';
import type { DescribedMachine } from '../../component/schema/surroundings';

export const CLOUD_DETECTORS = ['ec2', 'ecs', 'eks', 'azure', 'aks', 'gcp'] as const;
export type CloudDetector = (typeof CLOUD_DETECTORS)[number];

export const isCloudDetector = (name: unknown): name is CloudDetector => CLOUD_DETECTORS.some((each) => each === name);

const common = z.strictObject({
  resource_attributes: z.record(z.string(), z.strictObject({ enabled: z.boolean() })).default({}),
  fail_on_missing_metadata: z.boolean().optional(),
});
const patterns = z.array(regex).default([]);

export const cloudSections = {
  ec2: common.extend({
    tags: patterns,
    tags_from_imds: z.boolean().optional(),
    max_attempts: z.int().optional(),
    max_backoff: duration.optional(),
  }),
  ecs: common,
  eks: common.extend({ node_from_env_var: z.string().optional() }),
  azure: common.extend({ tags: patterns }),
  aks: common,
  gcp: common.extend({ labels: patterns }),
};
type Section = z.output<typeof common> & { tags?: Regex[]; labels?: Regex[] };

/** Undefined for an attribute that is there only if the user gives it. */
type Facts = Record<string, Value | undefined>;

interface Detector {
  provider: string;
  /** The values of `cloud.platform` on which it finds something. The first is the one that it reports by default. */
  platforms: [string, ...string[]];
  facts(given: Record<string, string | undefined>, platform: string): Facts;
  offByDefault?: string[];
  tagPrefix?: string;
}

const CLUSTER = 'simulated-cluster';

function awsPlace({
  'cloud.region': region = 'us-east-1',
  'cloud.account.id': account = '123456789012',
}): Record<string, string> {
  return { 'cloud.region': region, 'cloud.availability_zone': `${region}a`, 'cloud.account.id': account };
}

const EC2_HOST = {
  'host.id': 'i-0123456789abcdef0',
  'host.image.id': 'ami-0123456789abcdef0',
  'host.name': 'ip-10-0-0-10.ec2.internal',
  'host.type': 'm5.large',
};

function ecsFacts(given: Record<string, string | undefined>): Facts {
  const place = awsPlace(given);
  const arn = (service: string, rest: string): string =>
    `arn:aws:${service}:${place['cloud.region']}:${place['cloud.account.id']}:${rest}`;
  const {
    'aws.ecs.task.family': family = 'simulated-task',
    'aws.ecs.task.id': task = '0123456789abcdef0123456789abcdef',
  } = given;
  const [group, stream] = [`/ecs/${family}`, `ecs/${family}/${task}`];
  return {
    ...place,
    'aws.ecs.cluster.arn': arn('ecs', `cluster/${CLUSTER}`),
    'aws.ecs.launchtype': 'fargate',
    'aws.ecs.task.arn': arn('ecs', `task/${CLUSTER}/${task}`),
    'aws.ecs.task.family': family,
    'aws.ecs.task.id': task,
    'aws.ecs.task.revision': '1',
    'aws.log.group.names': [group],
    'aws.log.group.arns': [arn('logs', `log-group:${group}`)],
    'aws.log.stream.names': [stream],
    'aws.log.stream.arns': [arn('logs', `log-group:${group}:log-stream:${stream}`)],
  };
}

function gcpFacts({ 'cloud.region': region = 'us-central1' }, platform: string): Facts {
  const project = { 'cloud.account.id': 'simulated-project' };
  const host = {
    'cloud.availability_zone': `${region}-a`,
    'host.id': '1234567890123456789',
    'host.name': 'simulated-vm',
  };
  if (platform === 'gcp_kubernetes_engine')
    return { ...project, ...host, 'k8s.cluster.name': CLUSTER, 'cloud.region': undefined };
  if (platform !== 'gcp_compute_engine') {
    return {
      ...project,
      'cloud.region': region,
      'faas.name': 'simulated-service',
      'faas.version': '1',
      'faas.instance': '0123456789abcdef',
    };
  }
  return {
    ...project,
    ...host,
    'cloud.region': region,
    'host.type': 'e2-standard-2',
    'gcp.gce.instance.name': 'simulated-vm',
    'gcp.gce.instance.hostname': 'simulated-vm.c.simulated-project.internal',
  };
}

const DETECTORS: Record<CloudDetector, Detector> = {
  ec2: {
    provider: 'aws',
    platforms: ['aws_ec2', 'aws_eks', 'aws_ecs'],
    facts: (given) => ({ ...awsPlace(given), ...EC2_HOST }),
    tagPrefix: 'ec2.tag.',
  },
  ecs: { provider: 'aws', platforms: ['aws_ecs'], facts: ecsFacts },
  eks: {
    provider: 'aws',
    platforms: ['aws_eks'],
    facts: (given) => ({ ...awsPlace(given), ...EC2_HOST, 'k8s.cluster.name': CLUSTER }),
    offByDefault: Object.keys({ ...awsPlace({}), ...EC2_HOST, 'k8s.cluster.name': CLUSTER }),
  },
  azure: {
    provider: 'azure',
    platforms: ['azure.vm', 'azure.aks'],
    facts: ({ 'host.name': name = 'simulated-vm' }) => ({
      'cloud.region': 'eastus',
      'cloud.availability_zone': '1',
      'cloud.account.id': '00000000-0000-4000-8000-000000000001',
      'host.id': '00000000-0000-4000-8000-000000000002',
      'host.name': name,
      'azure.vm.name': name,
      'azure.vm.size': 'Standard_D2s_v5',
      'azure.vm.scaleset.name': undefined,
      'azure.resourcegroup.name': 'simulated-group',
    }),
    offByDefault: ['cloud.availability_zone'],
    tagPrefix: 'azure.tag.',
  },
  aks: {
    provider: 'azure',
    platforms: ['azure.aks'],
    facts: () => ({ 'k8s.cluster.name': CLUSTER }),
    offByDefault: ['k8s.cluster.name'],
  },
  gcp: {
    provider: 'gcp',
    platforms: [
      'gcp_compute_engine',
      'gcp_kubernetes_engine',
      'gcp_cloud_run',
      'gcp_cloud_functions',
      'gcp_app_engine',
    ],
    facts: gcpFacts,
    offByDefault: ['gcp.gce.instance.name', 'gcp.gce.instance.hostname'],
    tagPrefix: 'gcp.gce.instance.labels.',
  },
};

const KUBERNETES_PLATFORMS = ['aws_eks', 'azure.aks', 'gcp_kubernetes_engine'];

/** A machine is in one cloud. Unless the user says which, that of the first detector, on its most specific platform. */
export function platformOf(
  listed: CloudDetector[],
  { attributes = {} }: DescribedMachine,
  hasCluster: boolean,
): string | undefined {
  const named = attributes['cloud.platform']?.replace(/^azure_/, 'azure.');
  if (named !== undefined) return named;
  const isPossible = ({ platforms }: Detector): boolean =>
    !hasCluster || platforms.some((each) => KUBERNETES_PLATFORMS.includes(each));
  const all = listed.map((name) => DETECTORS[name]);
  const detectors = all.some(isPossible) ? all.filter(isPossible) : all;
  const provider = attributes['cloud.provider'] ?? detectors[0]?.provider;
  const ofCloud = detectors.filter((each) => each.provider === provider);
  const { platforms } = ofCloud.find((each) => each.platforms.length === 1) ?? ofCloud[0] ?? {};
  return platforms?.find((each) => hasCluster && KUBERNETES_PLATFORMS.includes(each)) ?? platforms?.[0];
}

export const findsOn = (name: CloudDetector, platform = ''): boolean => DETECTORS[name].platforms.includes(platform);

export function simulateDetector(
  name: CloudDetector,
  platform: string,
  section: Section | undefined,
  { attributes: given = {}, tags = {} }: DescribedMachine,
): Attribute[] {
  const detector = DETECTORS[name];
  const { provider, platforms, offByDefault = [], tagPrefix } = detector;
  const described = Object.entries(detector.facts(given, platform)).map(([key, value]): [string, Value | undefined] => {
    const text = given[key];
    return [key, text === undefined ? value : Array.isArray(value) ? [text] : text];
  });
  const facts: Facts = {
    'cloud.provider': provider,
    'cloud.platform': name === 'gcp' ? platform : platforms[0],
    ...Object.fromEntries(described),
  };
  const isOn = (key: string): boolean => section?.resource_attributes[key]?.enabled ?? !offByDefault.includes(key);
  const wanted = section?.tags ?? section?.labels ?? [];
  return [
    ...Object.entries(facts).flatMap(([key, value]) => (value !== undefined && isOn(key) ? { key, value } : [])),
    ...Object.entries(tags)
      .filter(([key]) => wanted.some((pattern) => pattern.test(key)))
      .map(([key, value]) => ({ key: `${tagPrefix}${key}`, value })),
  ];
}
