import { z } from 'zod';

export const savedSearch = z.looseObject({
  name: z.string().trim().min(1).max(200),
  /** The id of the view that it opens in. */
  view: z.string().regex(/^[a-z-]+$/),
  q: z.string().max(4000),
});

/** The window leaves what `term` finds out of the signal's list. */
export const noiseFilter = z.looseObject({
  signal: z.enum(['traces', 'logs']),
  term: z.string(),
  enabled: z.boolean(),
});
