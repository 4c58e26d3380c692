import type { SearchParams } from '../../features/common/contract';
import type { SearchOffer } from '../../features/search/contract';
import type { Signal } from '../../otlp/model';
import type { Connection } from './connection';

/** Lines that say why a search found nothing. `howToRun` writes an offer as the reader would ask for it. */
export async function searchHintLines(
  api: Connection,
  signal: Signal,
  { q, from, to }: SearchParams,
  howToRun: (offer: SearchOffer) => string,
): Promise<string[]> {
  if (!q && !from && !to) return [];
  // The running app may be of an earlier version, without this route.
  const hints = await api.call('GET /api/search/hints', { params: { signal, q, from, to } }).catch(() => undefined);
  if (!hints) return [];
  return [
    ...hints.causes.map(({ term, message }) => (term ? `${term} ${message}` : message)),
    ...hints.offers.map((offer) => `${offer.label}: ${howToRun(offer)}`),
  ];
}
