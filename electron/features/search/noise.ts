import type { Database } from '../../store/database/database';
import { anyOf, join, raw, sql } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';
import { logFilter, traceFilter } from '../../store/search/filter';
import type { Search } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import { SearchError } from '../../store/search/syntax/terms';
import { loneTerm } from './analysis/search-text';

const LISTS = {
  traces: { table: raw('spans'), count: raw('count(DISTINCT trace_id)'), filter: traceFilter },
  logs: { table: raw('logs'), count: raw('count(*)'), filter: logFilter },
};

type ListedSignal = keyof typeof LISTS;

/** What a noise filter hides. Throws SearchError unless it is one positive term, which alone can be negated. */
export function noiseCondition(signal: ListedSignal, term: string): Sql {
  const terms = parseSearch(term);
  if (term.trim() !== term || loneTerm(term) !== term) {
    throw new SearchError('A noise filter is one search term, with no "-" before it. Brackets make one of several.', {
      start: 0,
      end: term.length,
    });
  }
  return LISTS[signal].filter({ terms });
}

/** How many results of a search the terms hide, each alone and all together. */
export async function countNoise(
  database: Database,
  signal: ListedSignal,
  search: Search,
  terms: string[],
): Promise<{ total: number; each: number[] }> {
  const { table, count, filter } = LISTS[signal];
  const flags = terms.map((_, index) => raw(`hidden${index}`));
  const columns = terms.map((term, index) => sql`${noiseCondition(signal, term)} AS ${raw(`hidden${index}`)}`);
  const counts = [anyOf(flags), ...flags].map((flag) => sql`(${count} FILTER (WHERE ${flag}))::DOUBLE`);
  const [row] = await database.all<{ counts: number[] }>(sql`
    SELECT [${join(counts)}] AS counts
    FROM (SELECT ${join([raw('trace_id'), ...columns])} FROM ${table} WHERE ${filter(search)})`);
  const [total = 0, ...each] = row?.counts ?? [];
  return { total, each };
}
