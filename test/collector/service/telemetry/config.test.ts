import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseDocument } from 'yaml';
import { parseSection } from '../../../../electron/collector/config/section/parse-section';
import { telemetryConfig } from '../../../../electron/collector/config/telemetry/config';
import { extensions } from '../../../../electron/collector/extensions/registry';
import { configWith } from '../../../support/collector';
import { SAMPLES } from '../../../support/samples';

const settingsOf = async (section: string): Promise<any> =>
  (await configWith(`service::telemetry: ${section}`)).telemetry[0].config;
const periodic = (otlp: string) => `{ metrics: { readers: [{ periodic: { exporter: { otlp: { ${otlp} } } } }] } }`;

test('there is no telemetry without the section, nor in a rehearsal', async () => {
  expect((await configWith('{}')).telemetry).toEqual([]);
  expect((await configWith('service::telemetry::logs::level: debug', { rehearse: true })).telemetry).toEqual([]);
});

test.each([
  ['', ['127.0.0.1:8888']],
  ['{ logs: { level: DEBUG } }', ['127.0.0.1:8888']],
  ['{ metrics: { level: None } }', []],
  ['{ metrics: { address: "localhost:9999" } }', ['localhost:9999']],
  [periodic('protocol: grpc, endpoint: localhost:9'), []],
])('the section "%s" serves metrics at %j', async (section, expected) => {
  const { pulls } = (await settingsOf(section)).metrics;
  expect(pulls.map(({ host, port }) => `${host}:${port}`)).toEqual(expected);
});

test('the log stays at warnings until the config speaks of logs', async () => {
  expect((await settingsOf('{}')).logs.level).toBe('warn');
  expect((await settingsOf('{ logs: { encoding: json } }')).logs.level).toBe('info');
});

test('an endpoint without a scheme has TLS unless it is insecure, and headers win over headers_list', async () => {
  const otlpOf = async (keys: string) =>
    (await settingsOf(periodic(`protocol: grpc, ${keys}`))).metrics.periodics[0].otlp;
  expect((await otlpOf('endpoint: localhost:9')).url).toBe('https://localhost:9');
  const otlp = await otlpOf(
    'endpoint: localhost:9, insecure: true, headers: { a: map }, headers_list: "a=1, b=x%20y+z="',
  );
  expect([otlp.url, otlp.headers]).toEqual(['http://localhost:9', { a: 'map', b: 'x y+z=' }]);
});

test('headers_list is a secret', async () => {
  const section = periodic('protocol: grpc, endpoint: localhost:9, headers_list: "key=hunter2"');
  const { effective } = await configWith(`service::telemetry: ${section}`);
  expect(JSON.stringify(effective)).toContain('"headers_list":"[REDACTED]"');
});

test.each([
  ['{ metrics: { readers: [] } }', /metrics::readers: needs a reader/],
  ['{ metrics: { readers: [{}] } }', /readers::0: needs either pull or periodic/],
  ['{ logs: { levle: info } }', /service::telemetry::logs::levle: unknown key \(did you mean "level"/],
  ['{ traces: { processors: [{}] } }', /needs either batch or simple/],
  [periodic('protocol: grpc, endpoint: "ftp://x"'), /otlp::endpoint: is not an address/],
])('%s is refused', async (section, message) => {
  await expect(settingsOf(section)).rejects.toThrow(message);
});

test.skipIf(!SAMPLES)('the sections of the sample configs parse', async () => {
  const folder = join(SAMPLES!, 'configs');
  let parsed = 0;
  for (const name of readdirSync(folder).filter((each) => /\.ya?ml$/.test(each))) {
    const text = readFileSync(join(folder, name), 'utf8').replace(/\$\{[^}]*\}/g, (reference) =>
      reference.includes('PORT') ? '9' : 'localhost',
    );
    const config = parseDocument(text).toJS();
    const sections: [any, unknown][] = config.service?.telemetry ? [[telemetryConfig, config.service.telemetry]] : [];
    for (const [id, section] of Object.entries(config.extensions ?? {})) {
      if (/^(health|zpages|pprof)/.test(id)) sections.push([(await extensions[id.split('/')[0]]()).config, section]);
    }
    for (const [schema, section] of sections) expect(parseSection(schema, section).errors, name).toEqual([]);
    parsed += sections.length;
  }
  expect(parsed).toBeGreaterThan(10);
});
