import { z } from 'zod';
import { SIGNALS } from '../../../otlp/model';
import type { Address } from '../../component/schema/schemas';
import type { CollectorConfig, PipelineConfig } from '../model';
import type { Findings } from '../problems';
import { parseSection } from '../section/parse-section';
import type { ConfigNode } from '../tree';
import { telemetryConfig } from './config';
import type { OtlpConfig } from './export-config';

const PATH = ['service', 'telemetry'];
const THIS_MACHINE = /^(?:|localhost|127\.0\.0\.1|0\.0\.0\.0|::1?)$/;

const listener = z.object({ endpoint: z.object({ host: z.string(), port: z.number() }) }).optional();
const otlpReceiver = z.object({ protocols: z.record(z.string(), listener) });

/** Checks the section. It loads nothing of the SDK. */
export function declareTelemetry(
  section: unknown,
  pipelines: PipelineConfig[],
  tree: ConfigNode,
  findings: Findings,
): CollectorConfig['telemetry'] {
  const { value: config, errors, warnings } = parseSection(telemetryConfig, section, PATH, tree);
  findings.errors.push(...errors);
  findings.warnings.push(...warnings);
  if (!config) return [];

  const receivers = pipelines.flatMap((pipeline) => pipeline.receivers);
  const targets = { traces: config.traces.processors, metrics: config.metrics.periodics, logs: config.logs.processors };
  for (const signal of SIGNALS) {
    for (const { otlp } of targets[signal]) {
      const receiver = receivers.find((each) => addressesOf(each.config).some((address) => reaches(otlp, address)));
      if (!receiver) continue;
      otlp.isToItself = true;
      const message = `sends the collector's own ${signal} to its own receiver "${receiver.id}", where they mix with your services' and count in its metrics`;
      findings.warnings.push({ path: [...PATH, signal], message });
    }
  }
  return [{ id: 'telemetry', config, fingerprint: JSON.stringify(config) }];
}

function addressesOf(receiverConfig: unknown): Address[] {
  const protocols = otlpReceiver.safeParse(receiverConfig).data?.protocols ?? {};
  return Object.values(protocols).flatMap((each) => each?.endpoint ?? []);
}

function reaches({ url, port }: OtlpConfig, address: Address): boolean {
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '');
  return (
    port === address.port && (host === address.host || [host, address.host].every((each) => THIS_MACHINE.test(each)))
  );
}
