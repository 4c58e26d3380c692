/** What a span is to a conversation, and what else it says of a call besides its content and tokens. */
import type { CallEvent } from './content';
import { listOf, textOf } from './json';
import { firstAmount, firstText, MODEL_KEYS, readModelUsage, TOKEN_KEYS } from './usage';
import type { Lookup } from './usage';

/** A `wrapper`, such as an agent, may repeat the messages and the tokens of the calls inside it. */
export type ModelSpanKind = 'call' | 'wrapper' | 'tool' | 'retrieval';

const KIND_KEYS = ['openinference.span.kind', 'gen_ai.operation.name', 'ai.operationId', 'traceloop.span.kind'];
const RESPONSE_ID_KEYS = ['gen_ai.response.id', 'ai.response.id'];

const MESSAGE_KEYS = [
  'gen_ai.input.messages',
  'gen_ai.output.messages',
  'gen_ai.prompt',
  'gen_ai.completion',
  'gen_ai.prompt.0.content',
  'gen_ai.completion.0.content',
  'llm.input_messages.0.message.role',
  'llm.output_messages.0.message.role',
  'ai.prompt.messages',
  'ai.response.text',
];

/** All that `kindOf`, `conventionOf`, `responseIdOf` and `readModelUsage` need in order to count calls and tokens. */
export const COUNTING_KEYS = [
  ...KIND_KEYS,
  ...RESPONSE_ID_KEYS,
  ...MESSAGE_KEYS,
  ...MODEL_KEYS,
  ...Object.values(TOKEN_KEYS).flat(),
  'gen_ai.tool.name',
  'ai.toolCall.name',
];

/** A span with no key that starts so has nothing to do with models. */
export const KEY_PREFIXES = ['gen_ai.', 'llm.', 'ai.', 'openinference.', 'traceloop.', 'embedding.', 'retrieval.'];

const CALL = /^(?:llm|embeddings?|chat|text_completion|generate_content)$|\.do(?:Generate|Stream|Embed)$/i;
const TOOL = /^(?:tool|execute_tool|ai\.toolCall)$/i;
const RETRIEVAL = /^(?:retriever|reranker|retrieval)$/i;
const WRAPPER = /agent|workflow|chain|task|step|plan|guardrail|evaluator|prompt|^ai\./i;

export const hasMessages = (fields: Lookup): boolean => MESSAGE_KEYS.some((key) => fields.get(key) !== undefined);

export function kindOf(fields: Lookup): ModelSpanKind | undefined {
  const stated = KIND_KEYS.flatMap((key) => firstText(fields, key) ?? []);
  const says = (kind: RegExp): boolean => stated.some((each) => kind.test(each));
  const { model, tool, inputTokens, outputTokens } = readModelUsage(fields);
  if (says(CALL)) return 'call';
  if (says(TOOL)) return 'tool';
  if (says(RETRIEVAL)) return 'retrieval';
  if (says(WRAPPER)) return 'wrapper';
  if (tool) return 'tool';
  return (model ?? inputTokens ?? outputTokens) !== undefined || hasMessages(fields) ? 'call' : undefined;
}

export const responseIdOf = (fields: Lookup): string | undefined => firstText(fields, ...RESPONSE_ID_KEYS);

export type Convention = 'opentelemetry' | 'openinference' | 'openllmetry' | 'vercel';

/** OpenLLMetry's newer spans differ from OpenTelemetry's in little but the name of their scope. */
const OPENLLMETRY_SCOPE = /^@traceloop\/|^opentelemetry\.instrumentation\.(?:openai(?:\.v\d)?|anthropic|langchain)$/;

export function conventionOf(fields: Lookup, scope: string): Convention {
  const has = (...keys: string[]): boolean => keys.some((key) => fields.get(key) !== undefined);
  if (has('openinference.span.kind', 'llm.model_name', 'llm.token_count.prompt')) return 'openinference';
  if (has('ai.operationId', 'ai.model.id', 'ai.usage.inputTokens') || scope === 'ai' || scope === 'gen_ai') {
    return 'vercel';
  }
  const isTraceloop = has('gen_ai.prompt.0.content', 'llm.request.type', 'gen_ai.is_streaming', 'traceloop.span.kind');
  return isTraceloop || OPENLLMETRY_SCOPE.test(scope) ? 'openllmetry' : 'opentelemetry';
}

const CAPTURE = 'OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT';

/** How to have messages recorded. Settings are in backticks. */
export function captureAdvice(fields: Lookup, scope: string): string {
  switch (conventionOf(fields, scope)) {
    case 'openinference':
      return 'Unset `OPENINFERENCE_HIDE_INPUTS`, `OPENINFERENCE_HIDE_OUTPUTS` and the other `OPENINFERENCE_HIDE_*` variables.';
    case 'openllmetry':
      return 'Set `TRACELOOP_TRACE_CONTENT=true`.';
    case 'vercel':
      return "Set `recordInputs: true` and `recordOutputs: true` in the call's `experimental_telemetry` or `telemetry`.";
    case 'opentelemetry':
      // Only the current conventions have this key, and with them the variable says where the content goes.
      return fields.get('gen_ai.provider.name') === undefined
        ? `Set \`${CAPTURE}=true\`, and export logs, which carry the messages.`
        : `Set \`${CAPTURE}=SPAN_ONLY\`. Some instrumentations take \`true\` there.`;
  }
}

/** In US dollars. */
export function reportedCost(fields: Lookup): number | undefined {
  const total = firstAmount(fields, 'llm.cost.total', 'gen_ai.usage.cost', 'gen_ai.cost.total_cost', 'operation.cost');
  const parts = ['llm.cost.prompt', 'llm.cost.completion'].flatMap((key) => firstAmount(fields, key) ?? []);
  return total ?? (parts.length > 0 ? parts.reduce((sum, part) => sum + part) : undefined);
}

const FIRST_TOKEN_EVENTS = ['First Token Stream Event', 'ai.stream.firstChunk'];
/** OpenLLMetry adds one for every chunk. */
const CHUNK_EVENTS = ['gen_ai.content.completion.chunk', 'llm.content.completion.chunk'];

interface Timed {
  fields: Lookup;
  events: CallEvent[];
  start: bigint;
  hasDroppedEvents?: boolean;
}

export function timeToFirstTokenNs({ fields, events, start, hasDroppedEvents }: Timed): number | undefined {
  const seconds = firstAmount(
    fields,
    'gen_ai.response.time_to_first_chunk',
    'gen_ai.client.operation.time_to_first_chunk',
    'gen_ai.server.time_to_first_token',
  );
  if (seconds !== undefined) return Math.round(seconds * 1e9);
  const millis = firstAmount(fields, 'ai.response.msToFirstChunk', 'ai.stream.msToFirstChunk');
  if (millis !== undefined) return Math.round(millis * 1e6);
  // An SDK drops the oldest events, so the first chunk that is left of a long answer was not the first.
  const names = hasDroppedEvents ? FIRST_TOKEN_EVENTS : [...FIRST_TOKEN_EVENTS, ...CHUNK_EVENTS];
  const first = events.find(({ name, time }) => names.includes(name) && time >= start);
  return first && Number(first.time - start);
}

export function finishReason(fields: Lookup): string | undefined {
  const other = ['llm.finish_reason', 'ai.response.finishReason', 'gen_ai.completion.0.finish_reason'];
  return textOf(listOf(fields.get('gen_ai.response.finish_reasons'))[0]) ?? firstText(fields, ...other);
}
