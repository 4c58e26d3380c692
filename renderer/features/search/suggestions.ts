import { useQuery } from '@tanstack/react-query';
import { fillGap, gapAt, type Gap } from '../../../electron/features/search/analysis/completion';
import type { CompletionsResponse } from '../../../electron/features/search/contract';
import { call } from '../../api/client';
import { useParam, useViewId } from '../../state/location';
import { useSearchedSignal } from '../../state/search';
import { useSavedSearches } from '../../state/search-settings';

const MOST_COMPLETIONS = 12;
const MOST_SAVED = 5;
const LONGEST_TYPED = 200;

export interface Suggestion {
  kind: 'saved' | Gap['of'];
  label: string;
  /** The search box after it is taken. */
  text: string;
  caret: number;
}

function useCompletions(gap: Gap | undefined): string[] {
  const signal = useSearchedSignal();
  const session = useParam('session');
  const key = gap?.of === 'value' ? gap.key : undefined;
  const text = gap?.text ?? '';
  const isWanted = gap !== undefined && text.length <= LONGEST_TYPED;
  const subjectId = JSON.stringify([session, signal, key]);
  const { data } = useQuery<CompletionsResponse>({
    queryKey: ['completions', subjectId, text],
    enabled: isWanted,
    // The last answer stays while the next loads, but only for the same key.
    placeholderData: (last, lastQuery) => (lastQuery?.queryKey[1] === subjectId ? last : undefined),
    queryFn: ({ signal: abort }) => {
      const params = { session, signal, text, limit: MOST_COMPLETIONS } as const;
      return key === undefined
        ? call('GET /api/search/keys', { params, signal: abort })
        : call('GET /api/search/values', { params: { ...params, key }, signal: abort });
    },
  });
  const typed = text.toLowerCase().replace(/^(attr|resource)\./, '');
  return isWanted ? (data?.completions.filter((offer) => offer.toLowerCase().includes(typed)) ?? []) : [];
}

/** What can go at the caret; with no caret, nothing. An empty box also offers the view's saved searches. */
export function useSuggestions(text: string, caret: number | undefined): Suggestion[] {
  const view = useViewId();
  const gap = caret === undefined ? undefined : gapAt(text, caret);
  const completions = useCompletions(gap);
  const saved = useSavedSearches().filter((search) => text === '' && search.view === view);
  if (!gap) return [];
  return [
    ...saved
      .slice(0, MOST_SAVED)
      .map(({ name, q }) => ({ kind: 'saved' as const, label: name, text: q, caret: q.length })),
    ...completions.map((label) => ({ kind: gap.of, label, ...fillGap(text, gap, label) })),
  ];
}
