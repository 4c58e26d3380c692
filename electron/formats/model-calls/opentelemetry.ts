/** OpenTelemetry's current GenAI conventions. The same keys are on a span, or on its details event. */
import { isJsonObject } from '../../otlp/json/json-fields';
import type { Content, Fields, RetrievedDocument } from './content';
import { BROKEN_JSON, listOf, looksLikeJson, parsed, textOf } from './json';
import { messagesWith, readMessages, readToolDefinitions } from './messages';
import { readParts } from './parts';

export const DETAILS_EVENT = 'gen_ai.client.inference.operation.details';

export function readDocuments(value: unknown): RetrievedDocument[] {
  return listOf(parsed(value)).map((item) => {
    const raw = parsed(item);
    if (!isJsonObject(raw)) return { content: textOf(raw), note: looksLikeJson(raw) ? BROKEN_JSON : undefined };
    const { id, score, content, text, page_content: pageContent, metadata, ...rest } = raw;
    return {
      id: textOf(id),
      score: Number.isFinite(Number(score ?? NaN)) ? Number(score) : undefined,
      content: textOf(content ?? text ?? pageContent),
      metadata: Object.keys(rest).length > 0 ? { ...rest, metadata } : (parsed(metadata) ?? undefined),
    };
  });
}

export function readOpenTelemetry(fields: Fields): Content {
  return {
    input: [
      ...messagesWith('system', readParts(fields.get('gen_ai.system_instructions'))),
      ...readMessages(fields.get('gen_ai.input.messages'), 'user'),
    ],
    output: readMessages(fields.get('gen_ai.output.messages'), 'assistant'),
    tools: readToolDefinitions(fields.get('gen_ai.tool.definitions')),
    toolRun: {
      id: textOf(fields.get('gen_ai.tool.call.id')),
      arguments: fields.get('gen_ai.tool.call.arguments'),
      result: fields.get('gen_ai.tool.call.result'),
    },
    query: textOf(fields.get('gen_ai.retrieval.query.text')),
    documents: readDocuments(fields.get('gen_ai.retrieval.documents')),
  };
}
