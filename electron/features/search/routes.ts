import { Hono } from 'hono';
import { z } from 'zod';
import { messageOf } from '../../shared/errors';
import { fieldOf } from '../../store/search/syntax/terms';
import { noiseFilter, savedSearch } from '../../store/settings/schemas/searches';
import type { StoreContext } from '../common/context';
import { bodyOf, databaseOf, limitOf, queryOf, searchOf } from '../common/requests';
import type { CompletionsResponse, NoiseResponse, SearchSettings } from './contract';
import { countNoise, noiseCondition } from './noise';
import { completeKeys, completeValues } from './queries';

const typedParams = z.object({ signal: z.enum(['traces', 'logs', 'metrics']), text: z.string().default('') });

const usableNoiseFilter = noiseFilter.superRefine(({ signal, term }, context) => {
  try {
    noiseCondition(signal, term);
  } catch (error) {
    context.addIssue({ code: 'custom', path: ['term'], message: messageOf(error) });
  }
});

const searchSettings = z.object({
  saved: z.array(savedSearch).max(200, 'at most 200 searches can be saved'),
  noise: z
    .array(usableNoiseFilter)
    .max(40, 'there can be at most 40 noise filters')
    // They travel in the URL of every list request, which Node limits to 16 kB.
    .refine(
      (filters) => encodeURIComponent(JSON.stringify(filters.map(({ term }) => term))).length <= 10_000,
      'the noise filters are too long; remove one first',
    ),
});

export function searchRoutes(context: StoreContext): Hono {
  const { settings } = context;
  const current = (): SearchSettings => ({ saved: settings.data.savedSearches, noise: settings.data.noiseFilters });
  return new Hono()
    .get('/search/keys', async (c) => {
      const { signal, text } = queryOf(c, typedParams);
      const { scope, key } = fieldOf(text);
      const typed = { signal, text: key, limit: limitOf(c) };
      const completions = await completeKeys(await databaseOf(c, context), scope, typed);
      return c.json({ completions } satisfies CompletionsResponse);
    })
    .get('/search/values', async (c) => {
      const { key, ...typed } = queryOf(c, typedParams.extend({ key: z.string() }));
      const database = await databaseOf(c, context);
      const completions = await completeValues(database, fieldOf(key), { ...typed, limit: limitOf(c) });
      return c.json({ completions } satisfies CompletionsResponse);
    })
    .get('/search/noise', async (c) => {
      const { signal } = queryOf(c, noiseFilter.pick({ signal: true }));
      const terms = c.req.queries('term') ?? [];
      const { total, each } = await countNoise(await databaseOf(c, context), signal, searchOf(c), terms);
      const filters = terms.map((term, index) => ({ term, count: each[index] ?? 0 }));
      return c.json({ total, filters } satisfies NoiseResponse);
    })
    .get('/search/settings', (c) => c.json(current()))
    .put('/search/settings', async (c) => {
      const { saved, noise } = await bodyOf(c, searchSettings);
      await settings.update((data) => Object.assign(data, { savedSearches: saved, noiseFilters: noise }));
      return c.json(current());
    });
}
