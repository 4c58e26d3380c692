import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../../electron/collector/config/load';
import { addComponent } from '../../../electron/features/pipeline/analysis/forms';
import type { ComponentForm, FormValues } from '../../../electron/features/pipeline/analysis/forms/form';
import {
  dropForm,
  maskForm,
  sampleForm,
  setAttributeForm,
} from '../../../electron/features/pipeline/analysis/forms/processors';
import type { Batch } from '../../../electron/otlp/model';
import { openEngine, type TestEngine } from '../../support/engine';
import { SAMPLES, samplesIn } from '../../support/samples';
import { log, logs, span, traces } from '../../support/telemetry';

const TRACES = { id: 'traces', signal: 'traces' } as const;
const LOGS = { id: 'logs', signal: 'logs' } as const;
const SAMPLER = 'probabilistic_sampler/keep-10';
const sampled = (text: string) => addComponent(text, sampleForm, { percent: '10' }, [TRACES]).text;

describe('the text', () => {
  test('keeps its comments and layout, and the processor goes ahead of batch', () => {
    const config = (declared: string, listed: string) => `# ours
processors:
    memory_limiter:   {limit_mib: 0x100}
    batch:  # the defaults
${declared}
# Where it all goes
service:
    pipelines:
        traces:
            processors:
            - memory_limiter # first
${listed}            - batch
`;
    expect(sampled(config('', ''))).toBe(
      config(`    ${SAMPLER}:\n      sampling_percentage: 10\n`, `            - ${SAMPLER}\n`),
    );
  });

  const pipelines = (yaml: string) => `service:\n  pipelines:\n    ${yaml.replaceAll('\n', '\n    ')}`;
  test.each([
    ['no sections', pipelines('traces:\n  receivers: [a]'), []],
    ['empty sections', `processors: # none\n${pipelines('traces:\n  processors:\n  receivers: [a]')}`, []],
    ['nulls', `processors: ~\n${pipelines('traces: {processors: , receivers: [a]}')}`, []],
    ['empty collections', `processors: {}\n${pipelines('traces: {processors: []}')}`, []],
    ['JSON', '{"processors": {"a": null}, "service": {"pipelines": {"traces": {"processors": ["a",]}}}}', ['a']],
    ['a block scalar', `processors:\n  a:\n    b: |\n      text\n${pipelines('traces: {processors: [a]}')}`, ['a']],
    ['CRLF', `processors:\n  a:\n${pipelines('traces:\n  processors:\n    - a\n')}`.replaceAll('\n', '\r\n'), ['a']],
    ['an anchor', pipelines('traces: {processors: &all [a]}\nlogs: {processors: *all}'), ['a']],
    ['an alias', pipelines('logs: &all\n  processors: [a]\ntraces: *all'), ['a']],
    ['a merge key', pipelines('logs: &all\n  processors: [a]\ntraces:\n  <<: *all'), ['a']],
  ])('with %s gains the processor and nothing else', (_name, text, listed) => {
    const expected = JSON.parse(JSON.stringify(parse(text, { merge: true })));
    expected.processors = { ...expected.processors, [SAMPLER]: { sampling_percentage: 10 } };
    expected.service.pipelines.traces.processors = [...listed, SAMPLER];
    expect(parse(sampled(text), { merge: true })).toEqual(expected);
  });

  test('gives a second one an id of its own, also ahead of a lone batch', () => {
    const text = sampled(sampled(pipelines('traces:\n  processors:\n  - batch')));
    expect(parse(text).service.pipelines.traces.processors).toEqual([SAMPLER, `${SAMPLER}-2`, 'batch']);
  });

  test('that cannot be edited is refused with the cause', () => {
    expect(() => sampled('processors: ${file:more.yaml}')).toThrow('processors is not written out');
    expect(() => sampled('processors:\nservice: ${file:more.yaml}')).toThrow('pipelines::traces is not written out');
    expect(() => sampled('a: [')).toThrow('not valid YAML');
    expect(() => addComponent('', sampleForm, { percent: '101' }, [TRACES])).toThrow('from 0 to 100');
  });
});

test.skipIf(!SAMPLES).each(samplesIn('configs'))('every form fits $name', async ({ path }) => {
  const original = readFileSync(path, 'utf8');
  const load = (text: string) => loadConfig({ config: [], text, rehearse: true });
  const { pipelines } = await load(original);
  let text = original;
  for (const form of [dropForm, maskForm, sampleForm, setAttributeForm]) {
    const fitting = pipelines.filter(({ signal }) => form.signals.includes(signal));
    if (fitting.length > 0) text = addComponent(text, form, { key: 'k', value: 'v', percent: '5' }, fitting).text;
  }
  const added = (await load(text)).pipelines.map(
    ({ processors }, i) => processors.length - pipelines[i]!.processors.length,
  );
  expect(added).toEqual(pipelines.map(({ signal }) => (signal === 'metrics' ? 3 : 4)));
  expect(text.match(/#.*/g)).toEqual(original.match(/#.*/g));
});

describe('in a running pipeline', () => {
  let engine: TestEngine;
  let base: string;
  beforeAll(async () => {
    engine = await openEngine();
    base = (await engine.get('/api/config')).text;
  });
  afterAll(() => engine.stop());

  /** What the form's processor does to the items of this batch. */
  async function effect(form: ComponentForm, values: FormValues, batch: Batch) {
    const service = batch.resources[0]!.resource.attributes[0]!.value;
    await engine.send(batch);
    const { text } = addComponent(base, form, values, [TRACES, LOGS]);
    const { pipelines } = await engine.call('POST', '/api/pipelines/preview', { draft: { text } });
    const { examples } = pipelines.find(({ pipeline }: any) => pipeline === batch.signal);
    return examples.filter((item: any) => item.service === service);
  }
  let runs = 0;
  const own = () => ({ 'service.name': `run-${++runs}` });

  test('any text stays text', async () => {
    const pieces = [
      '"',
      '\\',
      '${env:HOME}',
      '$$',
      '$',
      '.*',
      '(',
      '[',
      '\n',
      '\t',
      ': ',
      ' #',
      "'",
      'é😀',
      '1_0',
      'x',
    ];
    const text = fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 5 }).map((parts) => parts.join(''));
    const property = fc.asyncProperty(text, text, async (key, value) => {
      const spans = (hit: string) =>
        traces([span({ name: 'hit', attrs: { [key]: hit } }), span({ name: 'miss', attrs: { [key]: 'y' } })], own());
      for (const [match, hit] of Object.entries({ equals: value, contains: `<${value}>` })) {
        const dropped = await effect(dropForm, { field: 'attribute', key, match, value }, spans(hit));
        expect(dropped).toMatchObject([{ title: 'hit', outcome: 'dropped' }]);
      }
      const [{ changes }] = await effect(setAttributeForm, { key, value }, traces([span()], own()));
      expect(changes).toEqual([{ path: `attributes[${JSON.stringify(key)}]`, after: JSON.stringify(value) }]);
    });
    await fc.assert(property, { seed: 4, numRuns: 8, endOnFailure: true });
  }, 60_000);

  test('a number is found whichever type it has', async () => {
    const batch = traces(
      [500n, '500', 5000n].map((code) => span({ attrs: { code } })),
      own(),
    );
    expect(await effect(dropForm, { field: 'attribute', key: 'code', value: '500' }, batch)).toHaveLength(2);
  });

  test('a mask covers a key where it is present, or a pattern in attributes and bodies', async () => {
    const batch = () => logs([log({ body: 'card 4242 ok', attrs: { card: 'n 4242' } }), log()], own());
    const after = async (values: FormValues) =>
      (await effect(maskForm, values, batch())).map(({ changes }: any) =>
        changes.map((each: any) => each.after).sort(),
      );
    expect(await after({ key: 'card' })).toEqual([['"****"']]);
    expect(await after({ key: 'card', pattern: '\\d{4}' })).toEqual([['"n ****"']]);
    expect(await after({ pattern: '\\d{4}' })).toEqual([['"card **** ok"', '"n ****"']]);
  });
});
