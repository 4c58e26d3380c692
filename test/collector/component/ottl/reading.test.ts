/** What depends on the config around a line: the Collector's version, feature gates, and rehearsal. */
import { describe, expect, test } from 'vitest';
import { loadConfig, type ConfigRequest } from '../../../../electron/collector/config/load';
import { describeProblem } from '../../../../electron/collector/config/problems';
import { runCollector } from '../../../support/collector';
import { batch, itemsOf, log } from '../../../support/telemetry';

/** The processor's own lines start at line 7. */
function load(processor: string[], request: Partial<ConfigRequest> = {}, rest = '', type = 'transform') {
  const text = `receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
exporters: { viewer: {} }
service: { pipelines: { logs: { receivers: [otlp], processors: [${type}], exporters: [viewer] } } }
${rest}
processors:
  ${type}:
${processor.map((line) => `    ${line}`).join('\n')}`;
  return loadConfig({ config: [], text, ...request });
}

const statements = (...lines: string[]) => ['log_statements:', ...lines.map((line) => `- '${line}'`)];

async function run(loading: ReturnType<typeof load>) {
  const config = await loading;
  const { send, store } = await runCollector(config);
  const status = await send(batch('logs', [log({ body: 'kept' })]));
  return { status, bodies: itemsOf(...store.batches).map(({ body }) => body), warnings: config.warnings, config };
}

describe("the Collector's version", () => {
  const copy = statements('set(log.severity_text, "a")', 'set(log.body, log.attributes["message"])');

  test('with none named, a missing value empties the target, and the line gets a warning', async () => {
    const { bodies, warnings } = await run(load(copy));
    expect(bodies).toEqual([null]);
    expect(warnings).toMatchObject([{ line: 9, message: expect.stringMatching(/sets log.body to nil.*before 0.161/) }]);
  });

  test.each([
    ['0.160.0', '', 'kept'],
    ['v0.99', '', 'kept'],
    ['0.161.0', '', null],
    ['1.0.0', '', null],
    [undefined, 'spanlight: { collector_version: 0.158.0 }', 'kept'],
    ['0.161', 'spanlight: { collector_version: 0.158.0 }', null],
  ])('is followed: flag %s, config %s', async (collectorVersion, section, body) => {
    expect(await run(load(copy, { collectorVersion }, section))).toMatchObject({ bodies: [body], warnings: [] });
  });

  test('with none named, text that is no int erases nothing', async () => {
    const convert = statements('set(log.body, Int(log.body))');
    expect(await run(load(convert))).toMatchObject({ bodies: ['kept'], warnings: [{ line: 8 }] });
    expect((await run(load(convert, { collectorVersion: '0.161.0' }))).bodies).toEqual([null]);
  });

  test('is refused where YAML has read it as a number', async () => {
    await expect(load(copy, {}, 'spanlight: { collector_version: 0.160 }')).rejects.toThrow(
      'line 4: spanlight::collector_version: must be a version such as 0.158.0',
    );
  });

  test('sets the default error_mode', async () => {
    const failing = statements('set(log.body, ParseJSON(log.body))');
    expect((await run(load(failing, { collectorVersion: '0.153.0' }))).bodies).toEqual(['kept']);
    expect((await run(load(failing, { collectorVersion: '0.152.0' }))).bodies).toEqual([]);
  });

  test.each([
    ['set(log.body, log.attributes["a"]) where log.attributes["a"] != nil', false],
    ['set(log.body, log.attributes["a"]) where log.flags == 1 and IsString(log.attributes["a"])', false],
    ['set(log.body, log.attributes["a"]) where log.attributes["b"] != nil', true],
    ['set(log.body, log.attributes["a"]) where log.attributes["a"] != "x"', true],
    ['set(log.body, log.attributes["a"]) where log.attributes["a"] != nil or log.flags == 1', true],
    ['set(log.body, Int(log.attributes["a"])) where log.attributes["a"] != nil', true],
    ['set(log.body, Coalesce([log.attributes["a"], "none"]))', false],
    ['set(log.body, log.severity_text)', false],
    ['set(log.cache["a"], log.attributes["a"])', false],
  ])('matters to %s: %s', async (line, matters) => {
    expect((await load(statements(line))).warnings).toHaveLength(Number(matters));
  });
});

describe('what a Collector refuses', () => {
  test('runs, with a warning at each of its lines', async () => {
    const lines = [
      'replace_pattern(log.body, "e", "$$0", MD5)',
      'set(log.cache["a"], 1 == 1)',
      'set(log.flags,\u00a01)',
    ];
    const { bodies, warnings } = await run(load(statements(...lines, lines[1])));
    // The MD5 of "e".
    expect(bodies).toEqual(['ke1671797c52e15f763380b45e841ec32pt']);
    expect(warnings.map(describeProblem)).toEqual([
      expect.stringMatching(/^line 8: .*would not start: it takes MD5 for an enum/),
      expect.stringMatching(/^line 9: .*would not start: a condition is not a value/),
      expect.stringMatching(/^line 10: .*would not start: column 15 holds U\+00A0/),
      expect.stringMatching(/^line 11: .*would not start: a condition is not a value/),
    ]);
  });

  test('includes flatten_data only without its gate', async () => {
    expect((await load(['flatten_data: true'])).warnings).toMatchObject([{ line: 7 }]);
    expect((await load(['flatten_data: true'], { featureGates: ['transform.flatten.logs'] })).warnings).toEqual([]);
  });
});

describe('a rehearsal', () => {
  const rehearse = true;

  test('marks and skips what does not compile, and runs the rest', async () => {
    const lines = statements('set(log.body, Nope(log.body))', 'set(log.body, ToUpperCase(log.body))', 'set(log.body');
    await expect(load(lines)).rejects.toThrow('line 10');
    const { bodies, warnings, config } = await run(load(lines, { rehearse }));
    expect(bodies).toEqual(['KEPT']);
    expect(warnings.map(describeProblem)).toEqual([
      expect.stringMatching(/^line 8: .*is skipped in this rehearsal.*unknown function "Nope"/),
      expect.stringMatching(/^line 10: .*is skipped in this rehearsal/),
    ]);
    const { substitution } = config.pipelines[0].processors[0];
    expect(substitution).toMatch(/^Skips a line .*unknown function "Nope".*: set\(log.body, Nope\(log.body\)\)/);
    expect(config.substitutions).toContainEqual({ component: 'transform', kind: 'processor', message: substitution });
  });

  test.each(['Nope(log.body)', 'log.body =='])('takes the condition %s to hold nowhere', async (condition) => {
    const group = ['log_statements:', `- conditions: ['${condition}']`, `  statements: ['set(log.body, "x")']`];
    expect((await run(load(group, { rehearse }))).bodies).toEqual(['kept']);
    const filter = [`log_conditions: ['${condition}']`];
    expect((await run(load(filter, { rehearse }, '', 'filter'))).bodies).toEqual(['kept']);
  });
});
