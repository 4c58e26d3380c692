import type { SearchParams } from '../../features/common/contract';
import type { SearchOffer } from '../../features/search/contract';
import type { Signal } from '../../otlp/model';
import type { Connection } from '../connection/connection';
import { searchHintLines } from '../connection/search-hints';
import { clip, lines } from './answer';

const TOOL_NAMES = { traces: 'search_traces', logs: 'search_logs', metrics: 'list_metrics' };

/** The answer of a search that found nothing. */
export async function nothingFound(api: Connection, signal: Signal, params: SearchParams): Promise<string> {
  const asCall = ({ signal: wanted, q, session, isAllTime }: SearchOffer): string =>
    `${TOOL_NAMES[wanted]} ${JSON.stringify({ query: q, session: session?.id })}${isAllTime && params.from ? ' without lastSeconds' : ''}`;
  const hints = await searchHintLines(api, signal, params, asCall);
  return lines(`No ${signal}.`, ...hints.map((line) => clip(line, 600)));
}
