import { z } from 'zod';
import { FIGURES, PRESETS } from './names';

/** A result of Explore on the dashboard. It holds the question, and so is answered in any session. */
export const pinnedGrouping = z.looseObject({
  signal: z.enum(['traces', 'logs']),
  preset: z.enum(PRESETS).optional(),
  by: z.array(z.string()),
  q: z.string(),
  figure: z.enum(FIGURES),
  sort: z.enum([...FIGURES, 'calls']).optional(),
  order: z.enum(['asc', 'desc']).optional(),
});
