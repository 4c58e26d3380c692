import { describe, expect, test } from 'vitest';
import type { AggregateResponse } from '../../../electron/features/explore/contract';
import { testEngine } from '../../support/engine';
import { log, logs, spanId, traces } from '../../support/telemetry';
import { chat, numberedSpan as at, TRACE } from './spans';
import { sharedEngine } from './support';

const { conversationOf, engine, read } = sharedEngine();
const byModel = (params = {}) => engine().get<AggregateResponse>('/api/aggregate', { preset: 'models', ...params });

const vercel = (input: number, output: number) => ({
  'ai.model.id': 'small',
  'ai.usage.inputTokens': input,
  'ai.usage.outputTokens': output,
});
const inference = (input: number, output: number) => ({
  'openinference.span.kind': 'LLM',
  'llm.model_name': 'small',
  'llm.token_count.prompt': String(input),
  'llm.token_count.completion': String(output),
});
const agent = (input?: number, output?: number) => chat(input, output, { 'gen_ai.operation.name': 'invoke_agent' });
const TOOL = { 'gen_ai.operation.name': 'execute_tool', 'gen_ai.tool.name': 'ask' };
const AROUND = { forMs: 100 };
const answered = (id: string) => ({ 'gen_ai.response.id': id });

describe('the conversation and Explore count each call once', () => {
  test.each([
    ["Vercel's sum of one", [at(1, vercel(9, 4), AROUND), at(2, vercel(9, 4), { under: 1 })], [2], 9, 4],
    [
      "Vercel's sum of two",
      [at(1, vercel(29, 10), AROUND), at(2, vercel(9, 4), { under: 1 }), at(3, vercel(20, 6), { under: 1 })],
      [2, 3],
      29,
      10,
    ],
    [
      'an agent with other spans between',
      [at(1, agent(9, 4), AROUND), at(2, {}, { under: 1 }), at(3, chat(9, 4), { under: 2 })],
      [3],
      9,
      4,
    ],
    ['an agent whose calls are not traced', [at(1, agent(9, 4)), at(2, agent())], [1], 9, 4],
    [
      'an agent that alone has the tokens',
      [at(1, agent(29, 10), AROUND), at(2, chat(), { under: 1 }), at(3, chat(), { under: 1 })],
      [2, 3],
      29,
      10,
    ],
    [
      'one instrumentation inside another',
      [at(1, inference(9, 4), AROUND), at(2, chat(9, 4), { under: 1 })],
      [2],
      9,
      4,
    ],
    ['only the outer one has tokens', [at(1, inference(9, 4), AROUND), at(2, chat(), { under: 1 })], [1], 9, 4],
    ['two instrumentations side by side', [at(1, inference(9, 4), AROUND), at(2, chat(9, 4))], [1], 9, 4],
    ['like calls at the same time', [at(1, chat(9, 4), AROUND), at(2, chat(9, 4))], [1, 2], 18, 8],
    ['like calls one after the other', [at(1, inference(9, 4)), at(2, chat(9, 4))], [1, 2], 18, 8],
    [
      'a call made by a tool of another',
      [at(1, chat(9, 4), AROUND), at(2, TOOL, { under: 1 }), at(3, chat(9, 4), { under: 2 })],
      [1, 3],
      18,
      8,
    ],
    [
      'another call inside one',
      [at(1, chat(9, 4, answered('a')), AROUND), at(2, chat(9, 4, answered('b')), { under: 1 })],
      [1, 2],
      18,
      8,
    ],
    ['a call under one that has ended', [at(1, chat(9, 4)), at(2, chat(9, 4), { under: 1 })], [1, 2], 18, 8],
    [
      'a step that only passes messages on',
      [at(1, { 'traceloop.span.kind': 'task', 'gen_ai.input.messages': '[]' }), at(2, chat(9, 4))],
      [2],
      9,
      4,
    ],
    ['a span that was sent twice', [at(1, chat(9, 4)), at(1, chat(9, 4))], [1], 9, 4],
    ['parents in a loop', [at(1, chat(9, 4), { under: 2 }), at(2, chat(20, 6), { under: 1 })], [1, 2], 29, 10],
  ])('%s', async (_, spans, ids, inputTokens, outputTokens) => {
    const { calls, ...totals } = await conversationOf(...spans);
    expect(calls.map((call) => call.spanId)).toEqual(ids.map(spanId));
    expect(totals).toMatchObject({ inputTokens, outputTokens });
    const group = { values: { model: 'small' }, count: ids.length, inputTokens, outputTokens };
    expect((await byModel()).groups).toMatchObject([group]);
  });
});

test('Explore sorts models by tokens, and searches, lists and exports their calls', async () => {
  await conversationOf(
    at(1, { ...inference(9, 4), 'user.id': 'ada' }, AROUND),
    at(2, chat(9, 4), { under: 1 }),
    at(20, chat(50, 1, { 'gen_ai.response.model': 'large', 'gen_ai.usage.cache_read.input_tokens': 30n })),
  );
  const { groups, chart } = await byModel({ series: 1 });
  expect(groups).toMatchObject([
    { values: { model: 'large' }, inputTokens: 50, cachedTokens: 30 },
    { values: { model: 'small' }, inputTokens: 9 },
  ]);
  expect(chart!.series[0]!.steps.filter(Boolean)).toMatchObject([{ inputTokens: 50 }]);
  expect((await byModel({ q: 'user.id=ada' })).groups).toMatchObject([{ count: 1, inputTokens: 9 }]);
  expect((await byModel({ q: 'user.id=bo' })).groups).toEqual([]);
  const listed = await engine().get('/api/records', { preset: 'models', group: groups[0]!.id });
  expect(listed).toMatchObject({ records: [{ spanId: spanId(20) }], group: { values: { model: 'large' } } });
  const csv = await (await engine().request('GET', '/api/aggregate/csv?preset=models')).text();
  expect(csv).toContain('input_tokens,cached_tokens,output_tokens\r\nlarge,1,0,5,5,50,30,1\r\n');
});

test('what came through two pipelines is there once', async () => {
  const pipeline = '{ receivers: [otlp], exporters: [viewer] }';
  const twice = await testEngine({
    yaml: `
      receivers: { otlp: { protocols: { http: { endpoint: '127.0.0.1:0' } } } }
      exporters: { viewer: {} }
      service: { pipelines: { traces: ${pipeline}, traces/2: ${pipeline}, logs: ${pipeline}, logs/2: ${pipeline} } }`,
  });
  const yes = log({ traceId: TRACE, spanId: spanId(1), eventName: 'gen_ai.user.message', body: '{"content":"yes"}' });
  await twice.send(traces([at(1, chat(9, 4))]), logs([yes, yes]));
  const messages = [{ role: 'user' }, { role: 'user' }];
  expect(await twice.get(`/api/traces/${TRACE}/conversation`)).toMatchObject({ calls: [{ messages }] });
  expect(await twice.get('/api/aggregate?preset=models')).toMatchObject({ groups: [{ count: 1, inputTokens: 9 }] });
});

test("cost comes from the telemetry, or else from the user's price, or is not given", async () => {
  const cached = { 'gen_ai.usage.cache_read.input_tokens': 400_000n, 'gen_ai.response.model': 'small-2026' };
  const other = at(3, chat(5, 5, { 'gen_ai.request.model': 'other' }));
  expect((await conversationOf(other)).cost).toBeUndefined();
  await conversationOf(at(1, { ...inference(9, 4), 'llm.cost.total': 0.25 }), at(2, chat(1e6, 5e5, cached)), other);
  await engine().call('PUT', '/api/model-prices', {
    prices: [{ model: 'small', input: 2, output: 8, cachedInput: 0.5 }],
  });
  const { calls, cost } = await read();
  // 0.6 × 2 + 0.4 × 0.5 + 0.5 × 8
  expect(calls.map((call) => call.cost)).toEqual([0.25, 5.4, undefined]);
  expect(cost).toBe(5.65);
  const negative = { prices: [{ model: 'small', input: -1, output: 1 }] };
  expect((await engine().request('PUT', '/api/model-prices', negative)).status).toBe(400);
});
