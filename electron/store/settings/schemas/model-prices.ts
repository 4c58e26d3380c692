import { z } from 'zod';

const perMillionTokens = z.number().nonnegative().describe('US dollars for a million tokens');

/** What the user pays for a model. Spanlight knows no prices of its own. */
export const modelPrice = z.looseObject({
  model: z.string().min(1),
  input: perMillionTokens,
  output: perMillionTokens,
  cachedInput: perMillionTokens.optional().describe('Default: as `input`'),
});
