import { z } from 'zod';
import { noiseFilter, savedSearch } from '../../store/settings/schemas/searches';
import { limitParam, searchParams, sessionParams } from '../common/contract';
import type { Routes } from '../common/route';

const SavedSearch = z
  .object(savedSearch.shape)
  .meta({ id: 'SavedSearch', description: '`view` is the id of the view that it opens in' });
export type SavedSearch = z.infer<typeof SavedSearch>;

const NoiseFilter = z.object(noiseFilter.shape).meta({
  id: 'NoiseFilter',
  description: 'One positive search term. Only the window applies it, by adding `-term` to the searches of its lists',
});
export type NoiseFilter = z.infer<typeof NoiseFilter>;

const SearchSettings = z.object({ saved: z.array(SavedSearch), noise: z.array(NoiseFilter) });
export type SearchSettings = z.infer<typeof SearchSettings>;

const NoiseResponse = z.object({
  total: z.number().describe('What several terms hide counts once'),
  filters: z.array(z.object({ term: z.string(), count: z.number() })),
});
export type NoiseResponse = z.infer<typeof NoiseResponse>;

const CompletionsResponse = z.object({ completions: z.array(z.string()).describe('The best first') });
export type CompletionsResponse = z.infer<typeof CompletionsResponse>;

const Signal = z.enum(['traces', 'logs', 'metrics']);

const SearchOffer = z
  .object({
    label: z.string(),
    signal: Signal,
    q: z.string(),
    isAllTime: z.boolean().describe('It is to be run without `from` and `to`'),
    session: z.object({ id: z.string(), isLive: z.boolean() }).optional().describe('Only if it is another session'),
  })
  .meta({ id: 'SearchOffer', description: 'A search that has results' });
export type SearchOffer = z.infer<typeof SearchOffer>;

const SearchHints = z
  .object({
    causes: z.array(
      z.object({ term: z.string().optional().describe('The subject of the message'), message: z.string() }),
    ),
    offers: z.array(SearchOffer),
  })
  .describe('Both lists are empty if the search has results');
export type SearchHints = z.infer<typeof SearchHints>;

const completionParams = sessionParams.extend({
  signal: Signal,
  text: z.string().default('').describe('What has been typed so far'),
  limit: limitParam,
});

export const SEARCH_ROUTES = {
  'GET /api/search/keys': {
    summary: 'Complete a key',
    params: completionParams,
    response: CompletionsResponse,
  },
  'GET /api/search/values': {
    summary: "Complete a key's value",
    params: completionParams.extend({ key: z.string() }),
    response: CompletionsResponse,
  },
  'GET /api/search/hints': {
    summary: 'Say why a search finds nothing, and offer searches that have results',
    params: searchParams.extend({ signal: Signal.default('traces') }),
    response: SearchHints,
  },
  'GET /api/search/noise': {
    summary: 'Count the results of a search that noise filters would hide',
    params: searchParams.extend({
      signal: noiseFilter.shape.signal,
      term: z.array(z.string()).default([]).describe("A filter's term"),
    }),
    response: NoiseResponse,
  },
  'GET /api/search/settings': {
    summary: 'Read the saved searches and noise filters',
    response: SearchSettings,
  },
  'PUT /api/search/settings': {
    summary: 'Replace the saved searches and noise filters',
    body: z.object({
      saved: z.array(savedSearch).max(200, 'at most 200 searches can be saved'),
      noise: z
        .array(noiseFilter)
        .max(40, 'there can be at most 40 noise filters')
        // They travel in the URL of every list request, which Node limits to 16 kB.
        .refine(
          (filters) => encodeURIComponent(JSON.stringify(filters.map(({ term }) => term))).length <= 10_000,
          'the noise filters are too long; remove one first',
        ),
    }),
    response: SearchSettings,
  },
} satisfies Routes;
