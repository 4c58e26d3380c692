import { z } from 'zod';
import { distinctAttributes, getAttribute, setAttribute } from '../../../otlp/attributes';
import { groupsOf } from '../../../otlp/batch';
import { deepCopy } from '../../../otlp/clone';
import { SIGNALS } from '../../../otlp/model';
import type { Attribute } from '../../../otlp/model';
import { defineProcessor } from '../../component/contract';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { duration, noEffect } from '../../component/schema/schemas';
import { SYSTEM_SCHEMA_URL, detectSystem, systemConfig } from './system';

/** Detectors that would ask a cloud's metadata service, a cluster or a daemon. */
const REMOTE_DETECTORS = `akamai aks alibaba_ecs azure azurecontainerapps consul digitalocean docker dynatrace ec2 ecs
  eks elastic_beanstalk gcp heroku hetzner ibmcloud_classic ibmcloud_vpc k8s_api k8snode kubeadm lambda nova openshift
  oraclecloud scaleway tencent_cvm upcloud vultr`.split(/\s+/);
/** Settings that only those detectors use. */
const REMOTE_KEYS = `${REMOTE_DETECTORS.join(' ')} elasticbeanstalk timeout retry fail_on_missing_metadata endpoint
  proxy_url tls headers auth cookies compression compression_params middlewares read_buffer_size write_buffer_size
  max_idle_conns max_idle_conns_per_host max_conns_per_host idle_conn_timeout disable_keep_alives force_attempt_http2
  http2_read_idle_timeout http2_ping_timeout`.split(/\s+/);

const config = z.strictObject({
  ...(Object.fromEntries(REMOTE_KEYS.map((key) => [key, noEffect()])) as Record<never, never>),
  detectors: z
    .array(
      noEffectWhen(
        z.enum(['env', 'system', ...REMOTE_DETECTORS]),
        (name) => REMOTE_DETECTORS.includes(name),
        'has no effect: only env and system detect anything, and nothing is contacted',
      ),
    )
    .default(['env']),
  override: z.boolean().default(true),
  refresh_interval: duration.prefault(0),
  system: systemConfig.prefault({}),
});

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
  create({ detectors, override, refresh_interval: refreshMs, system }) {
    let detected: Attribute[] = [];
    let detectedAt = 0;

    function detect(): void {
      const found = detectors.map((name) =>
        name === 'env' ? detectEnvironment() : name === 'system' ? detectSystem(system) : [],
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
          if (detectors.includes('system')) group.schemaUrl ||= SYSTEM_SCHEMA_URL;
        }
        return batch;
      },
    };
  },
});
