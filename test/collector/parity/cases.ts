/** What a real Collector made of some input, under a config of processors or of one connector. See README.md. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Signal } from '../../../electron/otlp/model';

export const FIXTURES = join(import.meta.dirname, '../../fixtures/parity');
export const RECORDED_VERSION = '0.158.0';

export interface ParityCase {
  name: string;
  signal: Signal;
  config: { processors?: Record<string, unknown>; connectors?: Record<string, unknown> };
  /** OTLP JSON: one request or several. A text is the name of an earlier case of the file, which has the same input. */
  input: any;
  /** OTLP JSON, `{invalid: true}` where the Collector would not start, or `{refused: true}` for a failed request. */
  expected?: any;
  /** How long the component holds data back. */
  waitMs?: number;
  /** The version in which the Collector changed this. */
  onlyBefore?: string;
}

export function readCases(file: string): ParityCase[] {
  const lines = readFileSync(file, 'utf8').split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}

export function requestsOf({ input }: ParityCase, all: ParityCase[]): object[] {
  return [typeof input === 'string' ? all.find(({ name }) => name === input)!.input : input].flat();
}

export function waitOf({ name, waitMs }: ParityCase): number {
  return waitMs ?? (name.startsWith('tail-') ? 2600 : name.startsWith('spanmetrics-') ? 1100 : 0);
}

/** The case's components between a receiver and an exporter. `tag` keeps its ids apart from those of other cases. */
export function wiringOf({ signal, config }: ParityCase, receiver: string, exporter: string, tag = '') {
  const tagged = (id: string) => (tag ? `${id}${id.includes('/') ? '-' : '/'}${tag}` : id);
  const declare = (sections = {}) => Object.fromEntries(Object.entries(sections).map(([id, it]) => [tagged(id), it]));
  const [processors, connectors] = [declare(config.processors), declare(config.connectors)];
  const joints = Object.keys(connectors);
  const first = { receivers: [receiver], processors: Object.keys(processors) };
  const pipelines =
    joints.length === 0
      ? { [tagged(signal)]: { ...first, exporters: [exporter] } }
      : {
          [tagged(`${signal}/in`)]: { ...first, exporters: joints },
          [tagged('metrics/out')]: { receivers: joints, exporters: [exporter] },
        };
  return { processors, connectors, pipelines };
}

/** One document from what was exported. Of a connector's metrics, one flush without what differs in each run. */
export function outputOf({ signal, config }: ParityCase, documents: any[]): object {
  const key = { traces: 'resourceSpans', metrics: 'resourceMetrics', logs: 'resourceLogs' }[signal];
  if (!config.connectors) return { [key]: documents.flatMap((document) => document[key] ?? []) };
  // A counter's first flush is zero, and exemplars are in that one only.
  const holding = (part: string) => documents.findLast((document) => JSON.stringify(document).includes(part));
  const flush = holding('"exemplars":[{') ?? holding('"dataPoints":[{');
  return JSON.parse(JSON.stringify({ resourceMetrics: flush?.resourceMetrics ?? [] }), (name, value) => {
    if (name.endsWith('imeUnixNano')) return undefined;
    return value?.key === 'collector.instance.id' ? { key: value.key, value: { stringValue: 'ID' } } : value;
  });
}
