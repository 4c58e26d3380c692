/** What one span says of its model, tokens and tool, under the keys of every convention. The first key found counts. */

export const MODEL_KEYS = [
  'gen_ai.response.model',
  'llm.model_name',
  'ai.response.model',
  'embedding.model_name',
  'gen_ai.request.model',
  'ai.model.id',
];

export const TOKEN_KEYS = {
  inputTokens: [
    'gen_ai.usage.input_tokens',
    'gen_ai.usage.prompt_tokens',
    'llm.token_count.prompt',
    'ai.usage.inputTokens',
    'ai.usage.promptTokens',
    'ai.usage.tokens',
  ],
  outputTokens: [
    'gen_ai.usage.output_tokens',
    'gen_ai.usage.completion_tokens',
    'llm.token_count.completion',
    'ai.usage.outputTokens',
    'ai.usage.completionTokens',
  ],
  cachedTokens: [
    'gen_ai.usage.cache_read.input_tokens',
    'gen_ai.usage.cache_read_input_tokens',
    'llm.token_count.prompt_details.cache_read',
    'ai.usage.inputTokenDetails.cacheReadTokens',
    'ai.usage.cachedInputTokens',
  ],
  cacheWriteTokens: [
    'gen_ai.usage.cache_write.input_tokens',
    'gen_ai.usage.cache_creation.input_tokens',
    'gen_ai.usage.cache_creation_input_tokens',
    'llm.token_count.prompt_details.cache_write',
    'ai.usage.inputTokenDetails.cacheWriteTokens',
  ],
  reasoningTokens: [
    'gen_ai.usage.reasoning.output_tokens',
    'gen_ai.usage.reasoning_tokens',
    'llm.usage.reasoning_tokens',
    'llm.token_count.completion_details.reasoning',
    'ai.usage.outputTokenDetails.reasoningTokens',
    'ai.usage.reasoningTokens',
  ],
};

/** Input includes the cached tokens, and output the reasoning ones. */
export type Tokens = Partial<Record<keyof typeof TOKEN_KEYS, number>>;

export interface ModelUsage extends Tokens {
  provider?: string;
  model?: string;
  /** The tool that the span runs. */
  tool?: string;
}

/** A map of attributes will do, with values of their own types or as text. */
export interface Lookup {
  get(key: string): unknown;
}

export function firstText(attributes: Lookup, ...keys: string[]): string | undefined {
  return keys.map((key) => attributes.get(key)).find((value): value is string => typeof value === 'string' && !!value);
}

/** The first amount under these keys. Some instrumentations send theirs as text, or NaN for none. */
export function firstAmount(attributes: Lookup, ...keys: string[]): number | undefined {
  return keys
    .map((key) => attributes.get(key))
    .filter(
      (value) => typeof value === 'number' || typeof value === 'bigint' || (typeof value === 'string' && value.trim()),
    )
    .map(Number)
    .find((amount) => Number.isFinite(amount) && amount >= 0);
}

function toolName(attributes: Lookup): string | undefined {
  const named = firstText(attributes, 'gen_ai.tool.name', 'ai.toolCall.name');
  if (named) return named;
  if (attributes.get('openinference.span.kind') === 'TOOL') return firstText(attributes, 'tool.name');
  return attributes.get('traceloop.span.kind') === 'tool' ? firstText(attributes, 'traceloop.entity.name') : undefined;
}

export function readModelUsage(attributes: Lookup): ModelUsage {
  return {
    provider: firstText(
      attributes,
      'gen_ai.provider.name',
      'gen_ai.system',
      'llm.provider',
      'llm.system',
      'ai.model.provider',
    ),
    model: firstText(attributes, ...MODEL_KEYS),
    tool: toolName(attributes),
    inputTokens: firstAmount(attributes, ...TOKEN_KEYS.inputTokens),
    outputTokens: firstAmount(attributes, ...TOKEN_KEYS.outputTokens),
    cachedTokens: firstAmount(attributes, ...TOKEN_KEYS.cachedTokens),
    cacheWriteTokens: firstAmount(attributes, ...TOKEN_KEYS.cacheWriteTokens),
    reasoningTokens: firstAmount(attributes, ...TOKEN_KEYS.reasoningTokens),
  };
}
