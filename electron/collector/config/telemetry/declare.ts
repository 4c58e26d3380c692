import { SIGNALS } from '../../../otlp/model';
import { reaches } from '../../component/endpoints/addresses';
import type { CollectorConfig, PipelineConfig } from '../model';
import type { Findings } from '../problems';
import { parseSection } from '../section/parse-section';
import { listenersOf } from '../self-export';
import type { ConfigNode } from '../tree';
import { telemetryConfig } from './config';

const PATH = ['service', 'telemetry'];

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
      const target = { host: new URL(otlp.url).hostname, port: otlp.port };
      const receiver = receivers.find((each) => listenersOf(each).some((address) => reaches(target, address)));
      if (!receiver) continue;
      otlp.isToItself = true;
      const message = `sends the collector's own ${signal} to its own receiver "${receiver.id}", where they mix with your services' and count in its metrics`;
      findings.warnings.push({ path: [...PATH, signal], message });
    }
  }
  return [{ id: 'telemetry', config, fingerprint: JSON.stringify(config) }];
}
