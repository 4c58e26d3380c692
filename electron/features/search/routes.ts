import type { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../../shared/errors';
import { fieldOf } from '../../store/search/syntax/terms';
import type { StoreContext } from '../common/context';
import { databaseFor, searchFrom } from '../common/requests';
import { serveRoutes } from '../common/serve-routes';
import { SEARCH_ROUTES } from './contract';
import type { NoiseFilter, SearchSettings } from './contract';
import { searchHints } from './hints';
import { countNoise, noiseCondition } from './noise';
import { completeKeys, completeValues } from './queries';

/** Only the store knows whether it can run a term, so the contract can't check this. */
function checkTerms(filters: NoiseFilter[]): void {
  const problems = filters.flatMap(({ signal, term }, index) => {
    try {
      noiseCondition(signal, term);
      return [];
    } catch (error) {
      return [`noise.${index}.term: ${messageOf(error)}`];
    }
  });
  if (problems.length > 0) throw new HTTPException(400, { message: problems.join('; ') });
}

export function searchRoutes(context: StoreContext): Hono {
  const { settings } = context;
  const current = (): SearchSettings => ({ saved: settings.data.savedSearches, noise: settings.data.noiseFilters });
  return serveRoutes(SEARCH_ROUTES, {
    async 'GET /api/search/keys'({ params }) {
      const { scope, key } = fieldOf(params.text);
      return { completions: await completeKeys(await databaseFor(context, params), scope, { ...params, text: key }) };
    },
    async 'GET /api/search/values'({ params }) {
      return { completions: await completeValues(await databaseFor(context, params), fieldOf(params.key), params) };
    },
    'GET /api/search/hints': ({ params }) => searchHints(context, params),
    async 'GET /api/search/noise'({ params }) {
      const { signal, term: terms } = params;
      const { total, each } = await countNoise(await databaseFor(context, params), signal, searchFrom(params), terms);
      return { total, filters: terms.map((term, index) => ({ term, count: each[index] ?? 0 })) };
    },
    'GET /api/search/settings': current,
    async 'PUT /api/search/settings'({ body: { saved, noise } }) {
      checkTerms(noise);
      await settings.update((data) => Object.assign(data, { savedSearches: saved, noiseFilters: noise }));
      return current();
    },
  });
}
