/** Runs one component by itself. */
import { createHash } from 'node:crypto';
import pino from 'pino';
import { onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { parseSection } from '../../electron/collector/config/section/parse-section';
import { connectors } from '../../electron/collector/connectors/registry';
import { exporters } from '../../electron/collector/exporters/registry';
import { extensions } from '../../electron/collector/extensions/registry';
import { processors } from '../../electron/collector/processors/registry';
import type { Signal } from '../../electron/otlp/model';

function recordingLogger() {
  const logged: string[] = [];
  return { logged, logger: pino({}, { write: (line) => logged.push(JSON.parse(line).msg) }) };
}

/** `config` is YAML or its parsed form. `warned` holds the paths of the options that have no effect. */
function configure(definition, config) {
  const { value, errors, warnings } = parseSection(
    definition.config,
    typeof config === 'string' ? parse(config) : config,
  );
  if (errors.length > 0) throw new Error(errors.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
  return { settings: value, warned: warnings.map(({ path }) => path.join('.')) };
}

export async function startExtension(type: string, config, dataDir = '') {
  const definition = await extensions[type]();
  const context: any = { id: type, dataDir, logger: recordingLogger().logger };
  const extension: any = definition.create(configure(definition, config).settings, context);
  onTestFinished(() => extension.shutdown?.());
  await extension.start?.();
  return extension;
}

/** `extension` is the one that the config names, if it names one. */
export async function startExporter(type: string, config, extension?) {
  const definition = await exporters[type]();
  const { settings, warned } = configure(definition, config);
  const { logger, logged } = recordingLogger();
  const exporter: any = definition.create(settings, {
    id: type,
    logger,
    showOutput() {},
    extension: () => extension,
  } as any);
  onTestFinished(() => exporter.shutdown?.());
  await exporter.start?.();
  return { exporter, warned, logged };
}

/** `downstream` stands for the rest of the pipeline, and may refuse. */
export async function startProcessor(type: string, signal: Signal, config, downstream = async (_batch) => {}) {
  const definition = await processors[type]();
  const { logger, logged } = recordingLogger();
  const emitted: any[] = [];
  const explained: [any, string][] = [];
  const { settings, warned } = configure(definition, config);
  const processor: any = definition.create(settings, {
    id: type,
    pipeline: signal,
    signal,
    logger,
    explain: (item, reason) => explained.push([item, reason]),
    async emit(sent) {
      await downstream(sent);
      emitted.push(sent);
    },
  });
  await processor.start?.();
  onTestFinished(() => processor.shutdown?.());
  return { processor, emitted, explained, logged, warned };
}

/** `emitted` holds each batch with the pipelines that it was sent to. */
export async function startConnector(type: string, config, pipelines = ['out']) {
  const definition = await connectors[type]();
  const emitted: any[] = [];
  const connector: any = definition.create(configure(definition, config).settings, {
    id: type,
    to: 'traces',
    pipelines,
    logger: recordingLogger().logger,
    emit: async (sent, only = pipelines) => void emitted.push({ ...sent, pipelines: only }),
  } as any);
  onTestFinished(() => connector.shutdown?.());
  await connector.start?.();
  return { connector, emitted };
}

/** What a processor makes of one batch. */
export async function processed(type: string, config, input) {
  const { processor } = await startProcessor(type, input.signal, config);
  return processor.process(input);
}

/** Forty trace ids that look random, and are the same in every run. */
export const TRACE_IDS = Array.from({ length: 40 }, (_, index) =>
  createHash('md5').update(String(index)).digest('hex'),
);
