import { expect, test } from 'vitest';
import { testEngine } from '../../support/engine';
import { attributesOf, span, traces } from '../../support/telemetry';
import { errorsOf, fileWith, load } from './support';

const OTLP = 'receivers: {otlp: {protocols: {http: }}}';
const using = (text: string, parameters = '', rest = '') => `
templates::receivers::t: ${JSON.stringify(text)}
receivers::template/t: ${parameters}
service::pipelines::traces::receivers: [template/t]
${rest}`;

test('an instance expands to components and pipelines of its own, joined by a forward connector', async () => {
  const text = `${OTLP}
processors: {batch: {timeout: {{ .wait }} }}
pipelines: {traces/a: {receivers: [otlp], processors: [batch]}, logs: {receivers: [otlp]}}`;
  const rest =
    'receivers::template/t/2: {wait: 2s}\nservice::pipelines::logs: {receivers: [template/t/2], exporters: [nop]}';
  const { effective } = await load(using(text, '{wait: 1s}', rest));
  expect(Object.keys(effective).sort()).toEqual(['connectors', 'exporters', 'processors', 'receivers', 'service']);
  expect(Object.keys(effective.receivers)).toEqual(['otlp', 'otlp/t', 'otlp/t/2']);
  expect(effective.processors).toMatchObject({ 'batch/t': { timeout: '1s' }, 'batch/t/2': { timeout: '2s' } });
  expect(effective.service.pipelines).toEqual({
    traces: { receivers: ['forward/template/t'], processors: ['batch'], exporters: ['debug'] },
    logs: { receivers: ['forward/template/t/2'], exporters: ['nop'] },
    'traces/a/t': { receivers: ['otlp/t'], processors: ['batch/t'], exporters: ['forward/template/t'] },
    'logs/t/2': { receivers: ['otlp/t/2'], processors: [], exporters: ['forward/template/t/2'] },
  });
});

test.each([
  ['[{{ if .a }}x{{ else }}y{{ end }}]', '{a: true}', ['x']],
  ['[{{ if .a }}x{{ else }}y{{ end }}]', '{a: []}', ['y']],
  ['[{{if .a}}{{.a}}{{else if .b}}{{if .c}}c{{else}}b{{end}}{{end}}]', '{b: 1}', ['b']],
  ['[x {{- /* note */ -}}\n y]', '', ['xy']],
  ['{{ .a.list }}', '{a: {list: [x, "y: z"]}}', ['x', 'y: z']],
  ['["{{ .a }}"]', '{a: "{{ .a }}"}', ['{{ .a }}']],
  ['["{{ .a }}"]', '{a: "${env:NOT_SET:-007}"}', ['007']],
])('%s with %s', async (text, parameters, expected) => {
  const { effective } = await load(using(`${OTLP}\nprocessors::batch::metadata_keys: ${text}`, parameters));
  expect(effective.processors['batch/t'].metadata_keys).toEqual(expected);
});

test("a template's text can come from a file, even one that is YAML as it stands", async () => {
  const file = await fileWith('receivers::otlp::protocols::http::endpoint: "${env:NOT_SET:-localhost}:{{ .port }}"');
  const { effective } = await load(using(`\${file:${file}}`, '{port: 9}'));
  expect(effective.receivers['otlp/t'].protocols.http.endpoint).toBe('localhost:9');
});

test.each([
  [using(`${OTLP} # {{ .port }}`), 'receivers::template/t: the template needs the parameter "port"'],
  [
    using(`${OTLP} {{ if .port }}{{ end }}`, '{prot: 1}'),
    'prot: the template has no such parameter (did you mean "port"?)',
  ],
  [using('processors: {batch: }'), 'a template needs at least one receiver'],
  [using(`${OTLP}\nexporters: {nop: }`), 'in what the template renders: exporters: unknown key'],
  [using('receivers: ['), 'in what the template renders: this is not valid YAML'],
  [using(`${OTLP}\npipelines: {logs: {receivers: [otlp]}}`), 'the template has no traces pipeline'],
  [using(`${OTLP}\npipelines: {traces: {receivers: [otpl]}}`), 'not among its receivers (did you mean "otlp"?)'],
  [
    using(OTLP, '', 'receivers::otlp/t::protocols::grpc:'),
    'expands to receivers::otlp/t, which the config already has',
  ],
  [using(OTLP, '', 'processors::template/t:'), 'processors::template/t: a template can only be a receiver'],
  [
    using(OTLP, '', 'service::pipelines::traces::processors: [template/t]'),
    'is a template, which can only be a receiver',
  ],
  [using(OTLP, '', 'receivers::template/u:'), 'templates::receivers has no "u"'],
  [using(OTLP, '', 'templates::processors::p: x'), 'templates::processors: unknown key'],
  [using('{{ if .a }}'), 'templates::receivers::t: an {{ if }} has no {{ end }}'],
  [using('{{ else }}'), '{{ else }} follows no {{ if }}'],
  [using('{{ range .a }}'), '{{ range .a }} is not supported'],
  [using('{{ .a'), 'a {{ has no }}'],
])('one clear error for %s', async (yaml, message) => {
  expect(await errorsOf(load(yaml))).toEqual([expect.stringContaining(message)]);
});

test('telemetry flows through the template, and is stored once', async () => {
  const text = `${OTLP}\nprocessors::resource::attributes: [{action: upsert, key: team, value: {{ .team }} }]`;
  const engine = await testEngine({
    yaml: using(text, '{team: shop}', 'exporters::nop:\nservice::pipelines::traces::exporters: [nop]'),
  });
  await engine.send(traces([span()]));
  const stored: any[] = await engine.exported();
  expect(stored.flatMap(({ resources }) => resources).map(({ resource }) => attributesOf(resource).team)).toEqual([
    'shop',
  ]);
});
