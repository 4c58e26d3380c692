/** OpenInference, which spreads its messages over numbered keys. */
import type { Content, Fields, Message } from './content';
import { listOf, numbered, objectOf, parsed, textOf } from './json';
import { messagesWith, readMessage, readMessages, readToolDefinitions } from './messages';
import { readDocuments } from './opentelemetry';
import { blocksOrText, partsOf, REDACTED } from './parts';

const toolCallIn = (fields: Fields): Record<string, unknown> => ({
  type: 'tool_call',
  id: fields.get('tool_call.id'),
  name: fields.get('tool_call.function.name'),
  arguments: fields.get('tool_call.function.arguments'),
});

function blockIn(fields: Fields): Record<string, unknown> {
  const image = fields.get('message_content.image.image.url') ?? fields.get('message_content.image.url');
  if (image) return { type: 'image_url', image_url: image };
  if (fields.has('tool_call.function.name')) return toolCallIn(fields);
  const type = fields.get('message_content.type') ?? 'text';
  if (type === 'text' || type === 'reasoning') return { type, text: fields.get('message_content.text') };
  return { type, ...Object.fromEntries(fields) };
}

function messageIn(fields: Fields, role: string): Message[] {
  const blocks = numbered(fields, 'message.contents').map(blockIn);
  const calls = numbered(fields, 'message.tool_calls').map(toolCallIn);
  const name = fields.get('message.function_call_name');
  if (name) calls.push({ name, arguments: fields.get('message.function_call_arguments_json') });
  const content = blocksOrText(fields.get('message.content'));
  const message = {
    role: fields.get('message.role'),
    tool_call_id: fields.get('message.tool_call_id'),
    content: blocks.length > 0 ? [...listOf(content), ...blocks] : content,
    // A call that has a place among the contents is listed again here.
    tool_calls: calls.filter(({ id }) => !id || !blocks.some((block) => block.id === id)),
  };
  return readMessage(message, role);
}

const textsIn = (fields: Fields, prefix: string, key: string, role: string): Message[] =>
  numbered(fields, prefix).flatMap((item) => messagesWith(role, partsOf(item.get(key))));

export function readOpenInference(fields: Fields): Content {
  const shown = (key: string): unknown => (fields.get(key) === REDACTED ? undefined : fields.get(key));
  const messages = (prefix: string, role: string): Message[] => [
    ...numbered(fields, prefix).flatMap((message) => messageIn(message, role)),
    ...readMessages(fields.get(prefix), role),
  ];
  const documents = (prefix: string): unknown[] =>
    numbered(fields, prefix).map((document) =>
      Object.fromEntries(Array.from(document, ([key, value]) => [key.replace(/^document\./, ''), value])),
    );
  return {
    input: [
      ...messages('llm.input_messages', 'user'),
      ...textsIn(fields, 'llm.prompts', 'prompt.text', 'user'),
      ...textsIn(fields, 'embedding.embeddings', 'embedding.text', 'user'),
    ],
    output: [
      ...messages('llm.output_messages', 'assistant'),
      ...textsIn(fields, 'llm.choices', 'completion.text', 'assistant'),
    ],
    tools: readToolDefinitions(numbered(fields, 'llm.tools').map((tool) => tool.get('tool.json_schema'))),
    toolRun: {
      id: textOf(fields.get('tool.id') ?? fields.get('tool_call.id')),
      arguments: shown('input.value'),
      result: shown('output.value'),
    },
    query: textOf(fields.get('reranker.query') ?? shown('input.value')),
    documents: [
      ...readDocuments([...documents('retrieval.documents'), ...documents('reranker.output_documents')]),
      ...readDocuments(shown('retrieval.documents')),
    ],
  };
}

/** The whole request and response, which are all that some spans have. */
export function readRequestAndResponse(fields: Fields): Content {
  if (fields.get('openinference.span.kind') !== 'LLM') return {};
  const read = (key: string, list: string, role: string): Message[] =>
    readMessages(objectOf(parsed(fields.get(key)))[list] ?? fields.get(key), role);
  return { input: read('input.value', 'messages', 'user'), output: read('output.value', 'choices', 'assistant') };
}
