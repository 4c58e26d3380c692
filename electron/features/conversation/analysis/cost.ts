import type { Tokens } from '../../../formats/model-calls/usage';
import type { ModelPrice } from '../contract';

/** Nothing for a call that reports no tokens. */
export function costAt({ input, output, cachedInput = input }: ModelPrice, tokens: Tokens): number | undefined {
  if (tokens.inputTokens === undefined && tokens.outputTokens === undefined) return undefined;
  const { inputTokens = 0, outputTokens = 0, cachedTokens = 0 } = tokens;
  // Cached tokens are part of the input, unless there are more of them: then the provider counts them apart.
  const fresh = cachedTokens > inputTokens ? inputTokens : inputTokens - cachedTokens;
  return (fresh * input + cachedTokens * cachedInput + outputTokens * output) / 1e6;
}

const dollars = (options: Intl.NumberFormatOptions): Intl.NumberFormat =>
  new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', ...options });

/** A call often costs a fraction of a cent. */
export const costText = (cost: number): string =>
  dollars(cost > 0 && cost < 0.1 ? { maximumSignificantDigits: 3 } : {}).format(cost);
