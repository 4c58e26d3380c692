import { describe, expect, test } from 'vitest';
import { BROKEN_JSON } from '../../../electron/formats/model-calls/json';
import { toAttributes } from '../../../electron/otlp/attributes';
import { newSpanEvent } from '../../../electron/otlp/create';
import type { Value } from '../../../electron/otlp/model';
import { log, logs, MS, spanId, START, traces } from '../../support/telemetry';
import { chat, json, numberedSpan, said, structured, text, TRACE } from './spans';
import { sharedEngine } from './support';

const { conversationOf, engine } = sharedEngine();
const callOf = async (attrs: Record<string, Value>) => (await conversationOf(numberedSpan(1, attrs))).calls[0]!;

const event = (name: string, attrs: Record<string, Value> = {}, time = START) => ({
  ...newSpanEvent(),
  name,
  time,
  attributes: toAttributes(attrs),
});
const logged = (fields: Parameters<typeof log>[0]) => log({ traceId: TRACE, spanId: spanId(1), body: null, ...fields });

describe('one call reads the same in every convention', () => {
  const toolCall = { type: 'tool_call', id: 'c1', name: 'weather', arguments: { city: 'Oslo' } };
  const MESSAGES = [
    said('system', 'Be brief.'),
    said('user', 'Oslo?'),
    { role: 'assistant', parts: [toolCall] },
    { role: 'tool', parts: [{ type: 'tool_call_response', id: 'c1', response: 'Rain' }] },
    said('assistant', 'It rains.'),
  ];
  const ARGUMENTS = '{"city": "Oslo"}';
  const toolCalls = [{ id: 'c1', type: 'function', function: { name: 'weather', arguments: ARGUMENTS } }];
  const OPENAI = [
    { role: 'system', content: 'Be brief.' },
    { role: 'user', content: 'Oslo?' },
    { role: 'assistant', content: null, tool_calls: toolCalls },
    { role: 'tool', tool_call_id: 'c1', content: 'Rain' },
  ];
  const EVENTS: [string, object][] = [
    ['gen_ai.system.message', { content: 'Be brief.' }],
    ['gen_ai.user.message', { content: 'Oslo?' }],
    ['gen_ai.assistant.message', { tool_calls: toolCalls }],
    ['gen_ai.tool.message', { id: 'c1', content: 'Rain' }],
    ['gen_ai.choice', { index: 0, finish_reason: 'stop', message: { content: 'It rains.' } }],
  ];
  const current = (write: (value: unknown) => Value) => ({
    'gen_ai.system_instructions': write([text('Be brief.')]),
    'gen_ai.input.messages': write(MESSAGES.slice(1, 4)),
    'gen_ai.output.messages': write([{ ...MESSAGES[4], finish_reason: 'stop' }]),
  });
  const details = (attrs: Record<string, Value>) =>
    logs([logged({ eventName: 'gen_ai.client.inference.operation.details', attrs })]);
  const older = {
    'gen_ai.request.model': 'small',
    'gen_ai.usage.prompt_tokens': 9n,
    'gen_ai.usage.completion_tokens': 4n,
  };
  const prompt = { 'gen_ai.prompt': json(OPENAI) };
  const completion = { 'gen_ai.completion': json([{ role: 'assistant', content: 'It rains.' }]) };
  const plain = numberedSpan(1, chat(9, 4));

  test.each(
    Object.entries({
      'JSON text': [numberedSpan(1, chat(9, 4, current(json)))],
      'structured values': [numberedSpan(1, chat(9, 4, current(structured)))],
      'the details event': [plain, details(current(structured))],
      'the details event, beside the same on the span': [
        numberedSpan(1, chat(9, 4, current(json))),
        details(current(json)),
      ],
      'the details event, sent twice': [plain, details(current(json)), details(current(json))],
      'the details event alone': [details(chat(9, 4, current(structured)))],
      'log events': [plain, logs(EVENTS.map(([eventName, body]) => logged({ eventName, body: structured(body) })))],
      'log events named by an attribute': [
        plain,
        logs(EVENTS.map(([name, body]) => logged({ attrs: { 'event.name': name }, body: json(body) }))),
      ],
      'span events': [
        { ...plain, events: EVENTS.map(([name, body]) => event(name, { 'gen_ai.event.content': json(body) })) },
      ],
      'a prompt and a completion': [numberedSpan(1, { ...older, ...prompt, ...completion })],
      'content events': [
        numberedSpan(1, older, {
          events: [event('gen_ai.content.prompt', prompt), event('gen_ai.content.completion', completion)],
        }),
      ],
      OpenInference: [
        numberedSpan(1, {
          'openinference.span.kind': 'LLM',
          'llm.model_name': 'small',
          'llm.token_count.prompt': '9',
          'llm.token_count.completion': '4',
          'llm.input_messages.0.message.role': 'system',
          'llm.input_messages.0.message.content': 'Be brief.',
          'llm.input_messages.1.message.role': 'user',
          'llm.input_messages.1.message.contents.0.message_content.type': 'text',
          'llm.input_messages.1.message.contents.0.message_content.text': 'Oslo?',
          'llm.input_messages.2.message.role': 'assistant',
          'llm.input_messages.2.message.tool_calls.0.tool_call.id': 'c1',
          'llm.input_messages.2.message.tool_calls.0.tool_call.function.name': 'weather',
          'llm.input_messages.2.message.tool_calls.0.tool_call.function.arguments': ARGUMENTS,
          'llm.input_messages.3.message.role': 'tool',
          'llm.input_messages.3.message.tool_call_id': 'c1',
          'llm.input_messages.3.message.content': 'Rain',
          'llm.output_messages.0.message.role': 'assistant',
          'llm.output_messages.0.message.content': 'It rains.',
        }),
      ],
      OpenLLMetry: [
        numberedSpan(1, {
          ...older,
          'gen_ai.prompt.0.role': 'system',
          'gen_ai.prompt.0.content': 'Be brief.',
          'gen_ai.prompt.1.role': 'user',
          'gen_ai.prompt.1.content': json([{ type: 'text', text: 'Oslo?' }]),
          'gen_ai.prompt.2.role': 'assistant',
          'gen_ai.prompt.2.tool_calls.0.id': 'c1',
          'gen_ai.prompt.2.tool_calls.0.name': 'weather',
          'gen_ai.prompt.2.tool_calls.0.arguments': ARGUMENTS,
          'gen_ai.prompt.3.role': 'tool',
          'gen_ai.prompt.3.tool_call_id': 'c1',
          'gen_ai.prompt.3.content': 'Rain',
          'gen_ai.completion.0.role': 'assistant',
          'gen_ai.completion.0.content': 'It rains.',
        }),
      ],
      Vercel: [
        numberedSpan(1, {
          'ai.model.id': 'small',
          'ai.usage.inputTokens': 9,
          'ai.usage.outputTokens': 4,
          'ai.prompt.messages': json([
            OPENAI[0],
            { role: 'user', content: [{ type: 'text', text: 'Oslo?' }] },
            {
              role: 'assistant',
              content: [{ type: 'tool-call', toolCallId: 'c1', toolName: 'weather', input: { city: 'Oslo' } }],
            },
            {
              role: 'tool',
              content: [{ type: 'tool-result', toolCallId: 'c1', output: { type: 'text', value: 'Rain' } }],
            },
          ]),
          'ai.response.text': 'It rains.',
        }),
      ],
    }),
  )('%s', async (_, sent) => {
    const { calls, ...totals } = await conversationOf(...sent);
    expect(totals).toMatchObject({ inputTokens: 9, outputTokens: 4 });
    expect(calls).toMatchObject([{ spanId: spanId(1), model: 'small', inputCount: 4 }]);
    expect(calls[0]!.messages).toEqual(MESSAGES);
    expect(calls[0]!.captureAdvice).toBeUndefined();
  });
});

test.each(['llm.input_messages.N.message.content', 'gen_ai.prompt.N.content'])('orders %s by number', async (key) => {
  const numbers = [10, 2, 0, 11, 1];
  const { messages } = await callOf(
    chat(1, 1, Object.fromEntries(numbers.map((n) => [key.replace('N', `${n}`), `m${n}`]))),
  );
  expect(messages).toEqual(['m0', 'm1', 'm2', 'm10', 'm11'].map((content) => said('user', content)));
});

describe('JSON that was cut off', () => {
  const CUT = '[{"role":"user","parts":[{"type":"text","content":"Hel';

  test.each([
    ['gen_ai.input.messages', 'user'],
    ['gen_ai.output.messages', 'assistant'],
    ['gen_ai.system_instructions', 'system'],
    ['gen_ai.prompt', 'user'],
    ['ai.prompt.messages', 'user'],
    ['ai.response.toolCalls', 'assistant'],
  ])('is kept as text in %s', async (key, role) => {
    const { messages } = await callOf(chat(1, 1, { [key]: CUT }));
    expect(messages).toEqual([{ role, parts: [{ ...text(CUT), note: BROKEN_JSON }] }]);
  });

  test('is kept in arguments and tool definitions', async () => {
    const { messages, tools } = await callOf({
      'gen_ai.tool.definitions': CUT,
      'gen_ai.output.messages': json([
        { role: 'assistant', parts: [{ type: 'tool_call', arguments: '{"city": "Os' }] },
      ]),
    });
    expect(messages[0]!.parts).toEqual([{ type: 'tool_call', arguments: '{"city": "Os', note: BROKEN_JSON }]);
    expect(tools).toEqual([{ name: '', description: CUT, note: BROKEN_JSON }]);
  });
});

test('an answer in JSON stays text, and a long number keeps its digits', async () => {
  const { messages } = await callOf({
    'gen_ai.completion.0.content': '[{"type": "lamp"}]',
    'gen_ai.completion.0.tool_calls.0.arguments': '{"order": 12345678901234567891}',
  });
  expect(messages[0]!.parts).toEqual([
    text('[{"type": "lamp"}]'),
    { type: 'tool_call', arguments: { order: '12345678901234567891' } },
  ]);
});

test("reads images, reasoning and providers' own blocks", async () => {
  const png = { type: 'blob', mime_type: 'image/png', modality: 'image', content: 'AQID' };
  const parts = [
    { ...png, content: 'AQID' },
    { type: 'image_url', image_url: { url: 'data:image/png;base64,AQID' } },
    { type: 'image', source: { type: 'base64', media_type: 'image/png', data: 'AQID' } },
    { type: 'image_url', image_url: { url: 'https://example.com/a.png' } },
    { type: 'file', file_id: 'f1' },
    { type: 'thinking', thinking: 'Hm.' },
    { type: 'citation', page: 3 },
    { type: 'tool_result', tool_use_id: 'c1', content: [{ type: 'text', text: 'No such city' }], is_error: true },
  ];
  const { messages } = await callOf({ 'gen_ai.input.messages': json([{ role: 'user', parts }]) });
  expect(messages).toEqual([
    {
      role: 'user',
      parts: [
        png,
        png,
        png,
        { type: 'uri', modality: 'image', uri: 'https://example.com/a.png' },
        { type: 'file', file_id: 'f1' },
        { type: 'reasoning', content: 'Hm.' },
        { type: 'citation', content: '{"type":"citation","page":3}' },
      ],
    },
    { role: 'tool', parts: [{ type: 'tool_call_response', id: 'c1', response: 'No such city', is_error: true }] },
  ]);
});

test('reads retrieved documents and the spans of tools', async () => {
  const { retrievals, toolRuns } = await conversationOf(
    numberedSpan(1, {
      'openinference.span.kind': 'RETRIEVER',
      'input.value': 'returns',
      'retrieval.documents.0.document.id': 7n,
      'retrieval.documents.0.document.score': 0.5,
      'retrieval.documents.0.document.content': '30 days',
    }),
    numberedSpan(2, {
      'gen_ai.operation.name': 'retrieval',
      'gen_ai.retrieval.documents': json([{ id: 'a', score: 1 }]),
    }),
    numberedSpan(3, { 'traceloop.span.kind': 'tool', 'traceloop.entity.name': 'add', 'traceloop.entity.output': '3' }),
    numberedSpan(
      4,
      { 'ai.toolCall.name': 'div', 'ai.toolCall.args': '{"by":0}' },
      { statusCode: 2, statusMessage: 'By 0' },
    ),
  );
  expect(retrievals).toMatchObject([
    { query: 'returns', documents: [{ id: '7', score: 0.5, content: '30 days' }] },
    { documents: [{ id: 'a', score: 1 }] },
  ]);
  expect(toolRuns).toMatchObject([
    { name: 'add', result: '3' },
    { name: 'div', arguments: { by: 0 }, error: 'By 0' },
  ]);
});

test('finds the time to first token', async () => {
  const chunks = (...ms: bigint[]) => ms.map((at) => event('gen_ai.content.completion.chunk', {}, START + at * MS));
  const { calls } = await conversationOf(
    numberedSpan(1, chat(1, 1, { 'gen_ai.response.time_to_first_chunk': 0.002 })),
    numberedSpan(2, chat(1, 1, { 'ai.response.msToFirstChunk': 3 })),
    numberedSpan(3, chat(1, 1), { events: [event('First Token Stream Event', {}, START + 34n * MS)] }),
    numberedSpan(4, chat(1, 1), { events: chunks(41n, 43n) }),
    numberedSpan(5, chat(1, 1), { events: chunks(53n), droppedEventsCount: 9 }),
  );
  expect(calls.map((call) => call.timeToFirstTokenNs)).toEqual([2e6, 3e6, 4e6, 1e6, undefined]);
});

test.each([
  [chat(9, 4), '', 'OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT=true'],
  [chat(9, 4, { 'gen_ai.provider.name': 'openai' }), '', 'CAPTURE_MESSAGE_CONTENT=SPAN_ONLY'],
  [chat(9, 4), 'opentelemetry.instrumentation.openai.v1', 'TRACELOOP_TRACE_CONTENT'],
  [{ 'openinference.span.kind': 'LLM', 'input.value': '__REDACTED__' }, '', 'OPENINFERENCE_HIDE_INPUTS'],
  [{ 'ai.operationId': 'ai.generateText.doGenerate' }, 'ai', 'recordInputs'],
])('names the setting that captures content: %#', async (attrs, scope, setting) => {
  const batch = traces([numberedSpan(1, attrs)]);
  batch.resources[0]!.scopes[0]!.scope.name = scope;
  expect((await conversationOf(batch)).calls[0]!.captureAdvice).toContain(setting);
});

test('a trace without model calls has none, and an unknown trace is not found', async () => {
  const none = await conversationOf(numberedSpan(1, { 'http.route': '/' }));
  expect(none).toMatchObject({ inputTokens: 0, outputTokens: 0, calls: [] });
  expect(await engine().get(`/api/traces/${TRACE}/conversation/size`)).toEqual({ records: 0 });
  expect((await engine().request('GET', `/api/traces/${'1'.repeat(32)}/conversation`)).status).toBe(404);
});
