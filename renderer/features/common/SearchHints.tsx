import './search-hints.css';
import type { ReactNode } from 'react';
import type { SearchOffer } from '../../../electron/features/search/contract';
import { goTo, setParams, useParam } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { useNoiseTerms } from '../../state/search-settings';

type Signal = SearchOffer['signal'];

/** Finding hints takes many searches. */
const PACE = { leastRestMs: 5000 };

function take({ signal, q, session, isAllTime }: SearchOffer, shown: Signal): void {
  const params = {
    q,
    ...(isAllTime && { range: '', from: '', to: '' }),
    ...(session && { session: session.isLive ? '' : session.id }),
  };
  if (signal === shown && !session) setParams(params);
  else goTo(signal, params);
}

/** Why the search finds nothing, and searches that do find something. */
export function SearchHints({ signal }: { signal: Signal }): ReactNode {
  const q = useParam('q');
  const isHiding = useNoiseTerms() !== '';
  const { data, isPlaceholderData, isError } = useSearchApi('GET /api/search/hints', 'everything', { q, signal }, PACE);
  if (!isError && (!data || isPlaceholderData)) return <p>Looking for the cause…</p>;
  const { causes = [], offers = [] } = data ?? {};
  return (
    <div className="search-hints" role="status">
      {causes.map(({ term, message }, index) => (
        <p key={index}>
          {term && <code>{term}</code>} {message}
        </p>
      ))}
      {causes.length === 0 && (
        <p>
          {isHiding
            ? 'To see what is hidden, switch off a noise filter above.'
            : 'Try fewer search terms or a longer time range.'}
        </p>
      )}
      {offers.length > 0 && (
        <ul aria-label="Searches with results">
          {offers.map((offer, index) => (
            <li key={index}>
              <button type="button" onClick={() => take(offer, signal)}>
                <span>{offer.label}</span>
                {offer.q !== q && <code className="truncate">{offer.q}</code>}
              </button>
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
