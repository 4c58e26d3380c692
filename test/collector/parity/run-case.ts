/** Runs a case through Spanlight's config loader and components. */
import pino from 'pino';
import { loadConfig } from '../../../electron/collector/config/load';
import { ConfigError } from '../../../electron/collector/config/problems';
import { batchOf, groupsOf } from '../../../electron/otlp/batch';
import { batchesInJson, decodeJson, encodeJson } from '../../../electron/otlp/json/codec';
import type { Batch } from '../../../electron/otlp/model';
import { outputOf, RECORDED_VERSION, waitOf, wiringOf, type ParityCase } from './cases';

export interface Outcome {
  /** In the form of a case's `expected`. */
  output: any;
  /** The errors of an invalid config, or else the warnings. */
  problems: string[];
}

export async function runCase(
  parityCase: ParityCase,
  requests: object[],
  wait: (ms: number) => Promise<unknown>,
): Promise<Outcome> {
  const { pipelines, ...sections } = wiringOf(parityCase, 'nop', 'viewer');
  const document = { receivers: { nop: {} }, exporters: { viewer: {} }, ...sections, service: { pipelines } };
  const request = {
    config: [`yaml:${JSON.stringify(document)}`],
    collectorVersion: parityCase.onlyBefore && RECORDED_VERSION,
  };
  try {
    const config = await loadConfig(request);
    const output = await send(config.pipelines[0], parityCase, requests, wait);
    return { output, problems: config.warnings.map(({ message }) => message) };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { output: { invalid: true }, problems: error.problems.map(({ message }) => message) };
  }
}

async function send(pipeline, parityCase: ParityCase, requests: object[], wait): Promise<object> {
  const { signal } = parityCase;
  const exported: object[] = [];
  const common = { signal, pipeline: signal, logger: pino({ enabled: false }), explain() {} };
  const running: any[] = [];
  let next = async (batch: Batch): Promise<void> => void exported.push(JSON.parse(encodeJson(batch)));
  for (const { id, definition, config } of pipeline.toConnectors) {
    const ends = { from: signal, to: 'metrics', pipelines: ['metrics/out'] };
    const connector = definition.create(config, { ...common, ...ends, id, emit: next });
    running.unshift(connector);
    next = async (batch) => connector.consume(batch);
  }
  for (const { id, definition, config } of pipeline.processors.toReversed()) {
    const emit = next;
    const processor = definition.create(config, { ...common, id, emit });
    running.unshift(processor);
    next = async (batch) => {
      const passed = await processor.process(batch);
      if (passed) await emit(passed);
    };
  }
  for (const component of running) await component.start?.();
  let isRefused = false;
  for (const each of requests) await next(decodeJson(signal, JSON.stringify(each))).catch(() => (isRefused = true));
  await wait(waitOf(parityCase));
  for (const component of running) await component.shutdown?.();
  return isRefused ? { refused: true } : outputOf(parityCase, exported);
}

const UNORDERED = /^(dataPoints|attributes|filteredAttributes|metadata)$/;

const sorted = (list: unknown[]): unknown[] =>
  list
    .map((item) => JSON.stringify(item))
    .sort()
    .map((text) => JSON.parse(text));

/** Each item with its resource and scope, without default values, and in one order. Nothing comes of a refusal. */
export function comparable(output: any): unknown[] {
  const singles = (output.refused ? [] : batchesInJson(output)).flatMap((batch) =>
    groupsOf(batch).flatMap((group) =>
      group.scopes.flatMap((scoped) =>
        scoped.items.map((item) => batchOf(batch.signal, [{ ...group, scopes: [{ ...scoped, items: [item] }] }])),
      ),
    ),
  );
  const inOrder = (key: string, value) => {
    if (key === 'kvlistValue') return { values: sorted(value.values ?? []) };
    return UNORDERED.test(key) && Array.isArray(value) ? sorted(value) : value;
  };
  return sorted(singles.map((single) => JSON.parse(encodeJson(single), inOrder)));
}
