import { expect, test } from 'vitest';
import { parseSection } from '../../../../electron/collector/config/section/parse-section';
import { exporters } from '../../../../electron/collector/exporters/registry';
import { LOGS, METRICS, TRACES } from './inputs';

const note = (kind: string, field: string) => expect.objectContaining({ kind, field });

test.each([
  ['splunk_hec', { endpoint: 'http://127.0.0.1:1', token: 'made-up' }, LOGS, note('renamed', 'severityText')],
  ['splunk_hec', { endpoint: 'http://127.0.0.1:1', token: 'made-up' }, METRICS, note('lost', 'the whole item')],
  ['googlecloud', {}, TRACES, note('changed', 'attributes["long"]')],
  ['googlecloud', {}, METRICS, note('renamed', 'attributes["queue.name"]')],
  ['googlecloud', {}, LOGS, note('lost', 'the whole item')],
  ['azuremonitor', {}, TRACES, note('lost', 'attributes["list"]')],
  ['elasticsearch', {}, METRICS, note('lost', 'exemplars')],
  ['jaeger', { endpoint: '127.0.0.1:1' }, TRACES, note('lost', 'links[0].attributes')],
])('%s previews with no credentials, and notes what its format does (%#)', async (type, config, input, expected) => {
  const definition = await exporters[type]();
  const before = structuredClone(input);
  const { documents, notes } = definition.preview!(parseSection(definition.config, config).value, input);
  expect(documents.map(({ text }) => JSON.parse(text))).not.toHaveLength(0);
  expect(notes).toContainEqual(expected);
  expect(input).toEqual(before);
});
