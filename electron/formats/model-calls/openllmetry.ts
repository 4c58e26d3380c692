/** OpenLLMetry's numbered keys. Its newer versions write messages as OpenTelemetry does. */
import type { Content, Fields, Message } from './content';
import { numbered } from './json';
import { readMessage, readToolDefinitions } from './messages';
import { blocksOrText } from './parts';

const toolCallIn = (fields: Fields): Record<string, unknown> => ({
  id: fields.get('id'),
  name: fields.get('name') ?? fields.get('function.name'),
  arguments: fields.get('arguments') ?? fields.get('function.arguments'),
});

function messageIn(fields: Fields, role: string): Message[] {
  const calls = numbered(fields, 'tool_calls').map(toolCallIn);
  const name = fields.get('function_call.name');
  if (name) calls.push({ name, arguments: fields.get('function_call.arguments') });
  const content = fields.get('content') ?? fields.get('user') ?? fields.get('refusal');
  const message = {
    role: fields.get('role'),
    // It writes the missing content of a message with tool calls as JSON.
    content: content === 'null' && calls.length > 0 ? undefined : blocksOrText(content),
    tool_call_id: fields.get('tool_call_id'),
    tool_calls: calls,
  };
  if (message.role === 'thinking') return readMessage({ reasoning_content: content }, 'assistant');
  return readMessage(message, role);
}

export function readOpenLlmetry(fields: Fields): Content {
  return {
    input: numbered(fields, 'gen_ai.prompt').flatMap((message) => messageIn(message, 'user')),
    output: numbered(fields, 'gen_ai.completion').flatMap((message) => messageIn(message, 'assistant')),
    tools: readToolDefinitions(numbered(fields, 'llm.request.functions').map((tool) => Object.fromEntries(tool))),
    toolRun: { arguments: fields.get('traceloop.entity.input'), result: fields.get('traceloop.entity.output') },
  };
}
