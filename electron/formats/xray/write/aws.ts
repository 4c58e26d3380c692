/** A segment's `aws` and `origin`: where it ran, and which AWS call it stands for. */
import type { Value } from '../../../otlp/model';
import type { Json } from '../../vendor-records/json';
import { textOf, type Unplaced } from './unplaced';

type Fields = Record<string, Json>;

const ORIGINS = new Map([
  ['aws_app_runner', 'AWS::AppRunner::Service'],
  ['aws_ec2', 'AWS::EC2::Instance'],
  ['aws_ecs', 'AWS::ECS::Container'],
  ['aws_ecs ec2', 'AWS::ECS::EC2'],
  ['aws_ecs fargate', 'AWS::ECS::Fargate'],
  ['aws_eks', 'AWS::EKS::Container'],
  ['aws_elastic_beanstalk', 'AWS::ElasticBeanstalk::Environment'],
]);

/** Each field, with the attributes that may fill it. */
const CALL = {
  account_id: ['aws.account_id'],
  operation: ['aws.operation', 'rpc.method'],
  region: ['aws.region'],
  request_id: ['aws.request_id', 'aws.requestId'],
  queue_url: ['messaging.url', 'aws.queue_url', 'aws.queue.url'],
  table_name: ['aws.table_name', 'aws.table.name'],
};
const PLATFORMS = {
  ec2: {
    instance_id: 'host.id',
    availability_zone: 'cloud.availability_zone',
    instance_size: 'host.type',
    ami_id: 'host.image.id',
  },
  ecs: {
    container: 'container.name',
    container_id: 'container.id',
    availability_zone: 'cloud.availability_zone',
    container_arn: 'aws.ecs.container.arn',
    cluster_arn: 'aws.ecs.cluster.arn',
    task_arn: 'aws.ecs.task.arn',
    task_family: 'aws.ecs.task.family',
    launch_type: 'aws.ecs.launchtype',
  },
  eks: { cluster_name: 'k8s.cluster.name', pod: 'k8s.pod.name', container_id: 'container.id' },
  elastic_beanstalk: { environment_name: 'service.namespace', version_label: 'service.version' },
};

export const CALL_FIELDS = [...Object.keys(CALL), 'table_names'];

const isElsewhere = (resource: Unplaced): boolean => (resource.text('cloud.provider') ?? 'aws') !== 'aws';

export function originOf(resource: Unplaced): string | undefined {
  if (isElsewhere(resource)) return undefined;
  const platform = resource.text('cloud.platform') ?? '';
  const origin = ORIGINS.get(`${platform} ${resource.text('aws.ecs.launchtype')}`) ?? ORIGINS.get(platform);
  if (origin) resource.place('origin', 'cloud.platform');
  return origin;
}

/** `OTEL_RESOURCE_ATTRIBUTES` can't hold a list, so a string stands for one, with `&` between the items. */
function listOf(value: Value | undefined): string[] {
  const items = typeof value === 'string' ? value.split('&') : Array.isArray(value) ? value : [];
  return items.flatMap((item) => textOf(item) ?? []);
}

function logGroupsOf(resource: Unplaced, configured: string[]): Json {
  const arns = listOf(resource.placeValue('aws.cloudwatch_logs', 'aws.log.group.arns'));
  if (arns.length > 0) return arns.map((arn) => ({ log_group: arn.split(':')[6] ?? arn, arn }));
  const own = listOf(resource.placeValue('aws.cloudwatch_logs', 'aws.log.group.names'));
  const names = own.length > 0 ? own : configured;
  return names.length > 0 ? names.map((name) => ({ log_group: name })) : undefined;
}

function platformsOf(resource: Unplaced): Fields {
  const platform = resource.text('cloud.platform');
  const fieldsOf = (name: keyof typeof PLATFORMS): Fields =>
    Object.fromEntries(
      Object.entries(PLATFORMS[name]).map(([field, key]) => [field, resource.place(`aws.${name}.${field}`, key)]),
    );
  const deployment =
    platform === 'aws_elastic_beanstalk' &&
    resource.place('aws.elastic_beanstalk.deployment_id', 'service.instance.id');
  return {
    elastic_beanstalk: deployment
      ? { ...fieldsOf('elastic_beanstalk'), deployment_id: /^\d{1,18}$/.test(deployment) ? BigInt(deployment) : 0 }
      : undefined,
    ec2: platform === 'aws_ec2' || resource.text('host.id') ? fieldsOf('ec2') : undefined,
    ecs: platform === 'aws_ecs' ? fieldsOf('ecs') : undefined,
    eks: platform === 'aws_eks' || resource.text('k8s.cluster.name') ? fieldsOf('eks') : undefined,
  };
}

function sdkOf(resource: Unplaced): Json {
  const name = resource.place('aws.xray.sdk', 'telemetry.sdk.name');
  const language = name && resource.place('aws.xray.sdk', 'telemetry.sdk.language');
  const suffix = language ? ` for ${language}` : '';
  return {
    sdk: name && (name.toLowerCase().endsWith(suffix.toLowerCase()) ? name : name + suffix),
    sdk_version: resource.place('aws.xray.sdk_version', 'telemetry.sdk.version'),
    auto_instrumentation: Boolean(resource.text('telemetry.auto.version') ?? resource.text('telemetry.distro.version')),
  };
}

export function awsOf(attributes: Unplaced, resource: Unplaced, logGroups: string[]): Fields | undefined {
  attributes.remove(Object.values(CALL).flatMap((keys) => keys.filter((key) => key !== 'messaging.url')));
  if (isElsewhere(resource)) return undefined;
  const call: Fields = Object.fromEntries(
    Object.entries(CALL).map(([field, keys]) => [field, attributes.place(`aws.${field}`, ...keys)]),
  );
  call.account_id ??= resource.place('aws.account_id', 'cloud.account.id');
  const tables = listOf(attributes.all.get('aws.dynamodb.table_names'));
  if (tables.length > 0)
    Object.assign(call, tables.length > 1 ? { table_name: undefined, table_names: tables } : { table_name: tables[0] });
  return {
    ...platformsOf(resource),
    cloudwatch_logs: logGroupsOf(resource, logGroups),
    xray: sdkOf(resource),
    ...call,
  };
}
