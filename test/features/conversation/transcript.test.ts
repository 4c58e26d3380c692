import { expect, test } from 'vitest';
import { hasFailed, resultOf, transcriptOf } from '../../../electron/features/conversation/analysis/transcript';
import type { Conversation } from '../../../electron/features/conversation/contract';
import { chat, json, numberedSpan, said, text } from './spans';
import { sharedEngine } from './support';

const { conversationOf } = sharedEngine();

const call = (id: number, input: object[], output: object) =>
  numberedSpan(id, chat(1, 1, { 'gen_ai.input.messages': json(input), 'gen_ai.output.messages': json([output]) }));

/** For each step, its texts, and its tool calls as "city → result". */
function shown(conversation: Conversation) {
  const { steps, outcomes } = transcriptOf(conversation);
  return steps.map((step) => {
    if (step.kind !== 'call') return step.kind;
    return step.messages
      .flatMap(({ parts }) => parts)
      .map((part) => {
        const outcome = outcomes.get(part);
        return outcome
          ? `${(part.arguments as any).city} → ${resultOf(outcome)}${hasFailed(outcome) ? ' (failed)' : ''}`
          : (part.content ?? part.response);
      });
  });
}

const [system, yes, ok] = [said('system', 'rules'), said('user', 'yes'), said('assistant', 'ok')];

test('history is shown once, and what is said again is shown again', async () => {
  const thought = { role: 'assistant', parts: [{ type: 'reasoning', content: 'hm' }, text('ok')] };
  const conversation = await conversationOf(
    call(1, [system, yes], thought),
    call(2, [said('system', 'another agent'), said('user', 'hello')], said('assistant', 'hi')),
    call(3, [system, yes, ok, yes], said('assistant', 'again')),
    // The oldest turns have been dropped, and the instructions changed.
    call(4, [said('system', 'new rules'), yes, said('assistant', 'again'), said('user', 'bye')], ok),
  );
  expect(shown(conversation)).toEqual([
    ['rules', 'yes', 'hm', 'ok'],
    ['another agent', 'hello', 'hi'],
    ['yes', 'again'],
    ['new rules', 'bye', 'ok'],
  ]);
  expect(conversation.calls[2]!.messages).toHaveLength(5);
});

const asks = (...calls: [id: string | undefined, city: string][]) => ({
  role: 'assistant',
  parts: calls.map(([id, city]) => ({ type: 'tool_call', id, name: 'weather', arguments: { city } })),
});
const result = (id: string | undefined, response: string) => ({
  role: 'tool',
  parts: [{ type: 'tool_call_response', id, response }],
});
const run = (id: number, attrs: object, placing = {}) =>
  numberedSpan(id, { 'gen_ai.operation.name': 'execute_tool', 'gen_ai.tool.name': 'weather', ...attrs }, placing);

test('a tool call gets its result and its error, though results are out of order and ids recur', async () => {
  const [first, second] = [asks(['a', 'Oslo'], ['b', 'Lima']), asks(['a', 'Rome'])];
  const history = [yes, first, result('b', 'timed out'), result('a', 'rain')];
  const conversation = await conversationOf(
    call(1, [yes], first),
    run(2, { 'gen_ai.tool.call.id': 'b' }, { statusCode: 2 }),
    call(3, history, second),
    run(4, { 'gen_ai.tool.call.id': 'a', 'gen_ai.tool.call.result': 'sun' }),
    run(5, { 'gen_ai.tool.name': 'unasked' }),
  );
  expect(shown(conversation)).toEqual([['yes', 'Oslo → rain', 'Lima → timed out (failed)'], ['Rome → sun'], 'tool']);
});

test('without ids, results go by order and spans by arguments. A result of no call stays a message', async () => {
  const both = asks([undefined, 'Oslo'], [undefined, 'Lima']);
  const conversation = await conversationOf(
    call(1, [yes], both),
    run(2, { 'gen_ai.tool.call.arguments': '{"city": "Lima"}' }, { statusCode: 2 }),
    call(3, [yes, both, result(undefined, 'rain'), result(undefined, 'none'), result('x', 'stray')], ok),
  );
  expect(shown(conversation)).toEqual([
    ['yes', 'Oslo → rain', 'Lima → none (failed)'],
    ['stray', 'ok'],
  ]);
});
