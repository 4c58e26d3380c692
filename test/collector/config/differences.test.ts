import { afterEach, expect, test, vi } from 'vitest';
import { load } from './support';

afterEach(() => void vi.unstubAllEnvs());

const batchKey = (text: string) => `processors:\n  batch:\n    metadata_keys:\n      - ${text}`;
const action = (value: string) =>
  `processors:\n  resource:\n    attributes:\n      - {action: insert, key: k, value: ${value}}`;
const http = (settings: string) => `receivers:\n  otlp:\n    protocols:\n      http: ${settings}`;
const exporter = (key: string) =>
  `service::pipelines::traces::exporters: [otlp_http]\nexporters:\n\n  otlp_http: {${key}: "http://localhost:1"}`;

test.each([
  [batchKey('2024-01-02'), batchKey('"2024-01-02"'), /a date to a Collector/],
  [batchKey('$${a} ${X}'), batchKey('${X} $${a}'), /follows an escaped one/],
  [batchKey('${X} $${X}'), batchKey('${X} $$X'), /escaped copy/],
  [action('1.0'), action('1.5'), /a double to a Collector/],
  [http('{endpoint: }'), http(''), /takes its default/],
  [http('{enabled: false, endpont: x}'), http('{enabled: false, endpoint: "localhost:1"}'), /would not start/],
  [exporter('logs_endpoint'), exporter('traces_endpoint'), /would not start: neither endpoint nor traces_endpoint/],
  ['processors:\n  batch:\n\n    metadata_keys: !mode=append [b]', batchKey('b'), /ignores !mode=append/],
])('what a Collector reads in another way is a warning at its line: %j', async (yaml, lookalike, message) => {
  vi.stubEnv('X', 'x');
  const warningsOf = async (text: string) => (await load(text)).warnings.filter((each) => message.test(each.message));
  expect(await warningsOf(yaml)).toMatchObject([{ line: 4 }]);
  expect(await warningsOf(lookalike)).toEqual([]);
});
