/** Instrumentations often pass on a provider's own parts, so those of OpenAI, Anthropic and others are read too. */
import { isJsonObject } from '../../otlp/json/json-fields';
import type { Part } from './content';
import { BROKEN_JSON, listOf, looksLikeJson, objectOf, parsed, textOf } from './json';

type Raw = Record<string, unknown>;

/** What OpenInference puts in place of content that it hides. */
export const REDACTED = '__REDACTED__';

function text(type: string, value: unknown): Part[] {
  const content = textOf(value);
  return content === undefined || content === REDACTED ? [] : [{ type, content }];
}

export function toolCall(raw: Raw): Part {
  const called = { ...raw, ...objectOf(raw.function) };
  const given = parsed(called.arguments ?? called.input ?? called.args) ?? undefined;
  return {
    type: 'tool_call',
    id: textOf(raw.call_id ?? raw.id ?? raw.toolCallId ?? raw.toolUseId),
    name: textOf(called.name ?? called.toolName),
    arguments: given,
    note: looksLikeJson(given) ? BROKEN_JSON : undefined,
  };
}

/** Text that is wrapped in a list of text blocks is the same result as the text alone. */
function unwrapped(result: unknown): unknown {
  const blocks = Array.isArray(result) ? result.map(objectOf) : [];
  const isText = blocks.length > 0 && blocks.every(({ type, text }) => type === 'text' && typeof text === 'string');
  return isText ? blocks.map((block) => block.text).join('\n') : result;
}

export function toolResponse(id: unknown, result: unknown, isError = false): Part {
  const response = result === REDACTED ? undefined : (unwrapped(result) ?? undefined);
  return { type: 'tool_call_response', id: textOf(id), response, is_error: isError || undefined };
}

function vercelResult({ toolCallId, output, result, isError }: Raw): Part {
  const { type, value = output ?? result } = objectOf(output);
  return toolResponse(toolCallId, value, isError === true || /^error-|denied/.test(textOf(type) ?? ''));
}

const DATA_URL = /^data:([^;,]*)[^,]*;base64,/;

/** `source` is a URL, a data URL or base64. */
function media(source: unknown, mimeType: unknown, modality: unknown): Part[] {
  const where = textOf(source);
  if (where === undefined) return [];
  const [head, inUrl] = DATA_URL.exec(where) ?? [];
  const about = { mime_type: inUrl || textOf(mimeType), modality: textOf(modality) };
  if (!head && /^[a-z][\w+.-]*:/i.test(where)) return [{ type: 'uri', ...about, uri: where }];
  return [{ type: 'blob', ...about, content: where.slice(head?.length) }];
}

/** Vercel's `image` and `file`, Anthropic's `source`, and the `file` of OpenAI and of OpenTelemetry. */
function attachment(raw: Raw, modality = raw.modality): Part[] {
  const all = { ...raw, ...objectOf(raw.source), ...objectOf(raw.file), ...objectOf(raw.data) };
  const mimeType = all.mime_type ?? all.mediaType ?? all.mimeType ?? all.media_type;
  const source = [all.image, all.url, all.data, all.file_data].find((each) => typeof each === 'string');
  if (source) return media(source, mimeType, modality);
  const id = textOf(all.file_id);
  return id ? [{ type: 'file', file_id: id, mime_type: textOf(mimeType), modality: textOf(modality) }] : unknown(raw);
}

const unknown = (raw: Raw): Part[] => [{ type: textOf(raw.type) ?? 'unknown', content: JSON.stringify(raw) }];

function partsOfBlock(raw: Raw): Part[] {
  switch (raw.type) {
    case 'text':
    case 'input_text':
    case 'output_text':
    case 'summary_text':
    case 'refusal':
      return text('text', raw.content ?? raw.text ?? raw.refusal);
    case 'reasoning':
    case 'thinking':
      return text('reasoning', raw.content ?? raw.text ?? raw.thinking);
    case 'tool_call':
    case 'tool-call':
    case 'tool_use':
    case 'function_call':
      return [toolCall(raw)];
    case 'tool_call_response':
      return [toolResponse(raw.id, raw.response ?? raw.result, raw.is_error === true)];
    case 'tool_result':
      return [toolResponse(raw.tool_use_id, raw.content, raw.is_error === true)];
    case 'function_call_output':
      return [toolResponse(raw.call_id, raw.output)];
    case 'tool-result':
      return [vercelResult(raw)];
    case 'blob':
      return media(raw.content, raw.mime_type, raw.modality);
    case 'uri':
      return media(raw.uri, raw.mime_type, raw.modality);
    case 'image_url':
    case 'input_image':
      return raw.image_url
        ? media(objectOf(raw.image_url).url ?? raw.image_url, '', 'image')
        : attachment(raw, 'image');
    case 'image':
      return attachment(raw, 'image');
    case 'file':
      return attachment(raw);
    default:
      // Bedrock's and Gemini's blocks have no type.
      return raw.type === undefined && typeof raw.text === 'string' ? text('text', raw.text) : unknown(raw);
  }
}

/** The parts of a message's content: text, one block, or a list of them. */
export const partsOf = (content: unknown): Part[] =>
  listOf(content).flatMap((block) => (isJsonObject(block) ? partsOfBlock(block) : text('text', block)));

/** For a place that holds either text, or blocks as JSON text. An answer that merely is JSON stays text. */
export function blocksOrText(content: unknown): unknown {
  const blocks = parsed(content);
  const isBlock = (block: unknown): boolean =>
    /^(?:(?:input_|output_)?text|image(?:_url)?|thinking|tool_use|tool_result)$/.test(
      textOf(objectOf(block).type) ?? '',
    );
  return Array.isArray(blocks) && blocks.some(isBlock) ? blocks : content;
}

/** Parts from an attribute that is meant to be JSON, or plain text. */
export function readParts(value: unknown): Part[] {
  const blocks = parsed(value);
  return looksLikeJson(blocks) ? [{ type: 'text', content: blocks, note: BROKEN_JSON }] : partsOf(blocks);
}
