export interface SavedSearch {
  name: string;
  /** The id of the view that it opens in. */
  view: string;
  q: string;
}

/** Only the window applies these, by adding `-term` to the searches of its lists. */
export interface NoiseFilter {
  signal: 'traces' | 'logs';
  /** One positive search term. */
  term: string;
  enabled: boolean;
}

/** `GET` and `PUT /api/search/settings`. */
export interface SearchSettings {
  saved: SavedSearch[];
  noise: NoiseFilter[];
}

/** `GET /api/search/noise?signal=&term=&term=`: how many results of a search the terms would hide. */
export interface NoiseResponse {
  /** What several terms hide counts once. */
  total: number;
  filters: { term: string; count: number }[];
}

/** `GET /api/search/keys?signal=&text=` and `/api/search/values?signal=&key=&text=`, the best first. */
export interface CompletionsResponse {
  completions: string[];
}
