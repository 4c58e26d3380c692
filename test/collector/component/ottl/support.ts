import { parse } from 'yaml';
import { compileValue } from '../../../../electron/collector/component/ottl/compile';
import { parseSection } from '../../../../electron/collector/config/section/parse-section';
import { processors } from '../../../../electron/collector/processors/registry';
import { toAttributes } from '../../../../electron/otlp/attributes';
import * as create from '../../../../electron/otlp/create';
import { startProcessor } from '../../../support/components';
import { metric, point } from '../../../support/metric-points';
import { itemsOf, log } from '../../../support/telemetry';

export const event = (fields = {}) => point(fields, create.newSpanEvent());
export const histogramPoint = (fields = {}) => point(fields, create.newHistogramPoint());
export const histogram = (name, ...points) => metric(name, { type: 'histogram', temporality: 1, points });

/** A value with its maps as objects. */
export function plain(value) {
  if (Array.isArray(value)) return value.map(plain);
  if (!Array.isArray(value?.entries)) return value;
  return Object.fromEntries(value.entries.map((entry) => [entry.key, plain(entry.value)]));
}

/** Sends one batch through a processor. */
export async function runProcessor(type: string, config, input) {
  const { processor, logged, explained } = await startProcessor(type, input.signal, config);
  const output = processor.process(input);
  return { output, items: itemsOf(output), logged, explained };
}

/** The errors and then the warnings of a processor's config, as `path: message`. */
export async function configProblems(type: string, config) {
  const schema = (await processors[type]()).config;
  const { errors, warnings } = parseSection(schema, typeof config === 'string' ? parse(config) : config);
  return [...errors, ...warnings].map(({ path, message }) => `${path.join('.')}: ${message}`);
}

export const mapOf = (values) => ({ entries: toAttributes(values) });

export const logTarget = (): any => ({
  resource: { ...create.newResource(), attributes: toAttributes({ host: 'a' }) },
  scope: { ...create.newScope(), name: 'lib' },
  log: log({
    body: 'the body',
    time: 1_700_000_000_123_456_789n,
    attrs: { s: 'hello wörld', i: 7n, l: ['a', 'b', 3n], m: mapOf({ x: 1n, n: mapOf({ y: 'z' }) }) },
  }),
});

/** The value of an expression on `logTarget`. */
export const evaluate = (text: string) => plain(compileValue(text, 'log').run(logTarget()));

/** Google's sample configs copy these labels with no `where`, so a point that lacks them gets empty values. */
export const UNSET_GOOGLE_LABELS = Object.fromEntries(
  ['location', 'cluster', 'namespace', 'instance', 'project_id'].map((label) => [`exported_${label}`, null]),
);
