import { isJsonObject } from '../../otlp/json/json-fields';
import type { Message, Part, ToolDefinition } from './content';
import { BROKEN_JSON, listOf, looksLikeJson, objectOf, parsed, textOf } from './json';
import { partsOf, readParts, toolCall, toolResponse } from './parts';

const ROLES = new Map([
  ['human', 'user'],
  ['ai', 'assistant'],
  ['model', 'assistant'],
  ['function', 'tool'],
]);

/** Each tool result becomes a message of the role `tool`, though providers group them, or send them as the user's. */
export function messagesWith(role: string, parts: Part[]): Message[] {
  const messages: Message[] = [];
  let open: Message | undefined;
  for (const part of parts) {
    if (part.type === 'tool_call_response') {
      messages.push({ role: 'tool', parts: [part] });
      open = undefined;
    } else if (open) open.parts.push(part);
    else messages.push((open = { role, parts: [part] }));
  }
  return messages;
}

/** One message, with `parts` as in OpenTelemetry or `content` and `tool_calls` as in OpenAI's API. */
export function readMessage(raw: Record<string, unknown>, defaultRole: string): Message[] {
  const sent = textOf(raw.role)?.toLowerCase() ?? defaultRole;
  const role = ROLES.get(sent) ?? sent;
  const content = partsOf(raw.parts ?? raw.content);
  if (role === 'tool' && !content.some(({ type }) => type === 'tool_call_response')) {
    const isText = content.every(({ type }) => type === 'text');
    const result = raw.content ?? (isText ? content.map((part) => part.content).join('\n') || undefined : raw.parts);
    return [{ role, parts: [toolResponse(raw.tool_call_id ?? raw.id, result)] }];
  }
  const calls = listOf(parsed(raw.tool_calls ?? raw.function_call)).flatMap((call) =>
    isJsonObject(call) ? toolCall(call) : readParts(call),
  );
  const parts = [...partsOf({ type: 'reasoning', content: raw.reasoning_content }), ...content, ...calls];
  return parts.length > 0 ? messagesWith(role, parts) : [{ role, parts }];
}

/** A list of messages, structured or as JSON text. What is not a message is kept as the text of one. */
export function readMessages(value: unknown, defaultRole: string): Message[] {
  return listOf(parsed(value)).flatMap((item) => {
    const each = parsed(item);
    const raw = objectOf(objectOf(each).message ?? each);
    const isMessage = 'role' in raw || 'parts' in raw || ('content' in raw && !('type' in raw));
    if (isMessage) return readMessage(raw, defaultRole);
    const isBlock = 'type' in raw || !isJsonObject(each);
    return messagesWith(defaultRole, isBlock ? readParts(each) : partsOf(textOf(each)));
  });
}

/** A list of tools, in which each may be JSON text again. */
export function readToolDefinitions(value: unknown): ToolDefinition[] {
  return listOf(parsed(value)).map((item) => {
    const raw = parsed(item);
    if (looksLikeJson(raw)) return { name: '', description: raw, note: BROKEN_JSON };
    if (!isJsonObject(raw)) return { name: textOf(raw) ?? '' };
    const tool = { ...raw, ...objectOf(raw.function) };
    return {
      name: textOf(tool.name ?? tool.type) ?? '',
      description: textOf(tool.description),
      parameters: parsed(tool.parameters ?? tool.inputSchema ?? tool.input_schema) ?? undefined,
    };
  });
}
