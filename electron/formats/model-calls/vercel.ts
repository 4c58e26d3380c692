/** The Vercel AI SDK's own keys. */
import { isJsonObject } from '../../otlp/json/json-fields';
import type { Content, Fields, Message } from './content';
import { listOf, parsed, textOf } from './json';
import { messagesWith, readMessage, readMessages, readToolDefinitions } from './messages';
import { partsOf } from './parts';

function inputOf(fields: Fields): Message[] {
  if (fields.has('ai.prompt.messages')) return readMessages(fields.get('ai.prompt.messages'), 'user');
  const embedded = listOf(fields.get('ai.values') ?? fields.get('ai.value'));
  if (embedded.length > 0) return messagesWith('user', partsOf(embedded.map(parsed)));
  // The span around the calls has the arguments that the app gave.
  const given = parsed(fields.get('ai.prompt'));
  if (!isJsonObject(given)) return readMessages(given, 'user');
  return [...readMessages(given.system, 'system'), ...readMessages(given.messages ?? given.prompt, 'user')];
}

export function readVercel(fields: Fields): Content {
  const answered = (name: string): unknown => fields.get(`ai.response.${name}`) ?? fields.get(`ai.result.${name}`);
  const answer = {
    reasoning_content: answered('reasoning'),
    content: textOf(answered('text') ?? answered('object')),
    tool_calls: answered('toolCalls'),
  };
  return {
    input: inputOf(fields),
    output: readMessage(answer, 'assistant').filter(({ parts }) => parts.length > 0),
    tools: readToolDefinitions(fields.get('ai.prompt.tools')),
    toolRun: {
      id: textOf(fields.get('ai.toolCall.id')),
      arguments: fields.get('ai.toolCall.args') ?? fields.get('ai.toolCall.input'),
      result: fields.get('ai.toolCall.result') ?? fields.get('ai.toolCall.output'),
    },
  };
}
