import { EyeOff, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { NoiseFilter } from '../../../electron/features/search/contract';
import { useParam } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { removeNoiseFilter, setNoiseFilter, useNoiseFilters, useNoiseSignal } from '../../state/search-settings';
import { IconButton, Switch } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { attempt } from '../../ui/overlays/Toast';

function Chip({ filter, count }: { filter: NoiseFilter; count?: number }): ReactNode {
  const { term, enabled } = filter;
  const toggle = (isOn: boolean): void => attempt(setNoiseFilter({ ...filter, enabled: isOn }));
  return (
    <li className="noise-chip">
      <Switch label={`Hide ${term}`} value={enabled} onChange={toggle} />
      <code className={enabled ? 'truncate' : 'truncate faint'} title={term}>
        {term}
      </code>
      <span className="faint">{enabled ? count !== undefined && `hides ${formatCount(count)}` : 'off'}</span>
      <IconButton icon={X} label={`Remove the filter ${term}`} onClick={() => attempt(removeNoiseFilter(filter))} />
    </li>
  );
}

function Filters({ signal, filters }: { signal: NoiseFilter['signal']; filters: NoiseFilter[] }): ReactNode {
  const term = filters.filter(({ enabled }) => enabled).map((filter) => filter.term);
  // The user's search alone: the counts are of what it would show but for the filters.
  const params = { q: useParam('q'), signal, term };
  const { data } = useSearchApi('GET /api/search/noise', signal === 'logs' ? 'logs' : 'spans', params);
  return (
    <section className="noise-bar" aria-label="Noise filters">
      <p className="inline muted">
        <EyeOff />
        {data ? `${plural(data.total, signal === 'logs' ? 'log' : 'trace')} hidden` : 'Noise filters'}
      </p>
      <ul>
        {filters.map((filter) => (
          <Chip
            key={filter.term}
            filter={filter}
            count={data?.filters.find((counted) => counted.term === filter.term)?.count}
          />
        ))}
      </ul>
    </section>
  );
}

/** In sight wherever a noise filter applies, so that nothing is hidden unnoticed. */
export function NoiseBar(): ReactNode {
  const signal = useNoiseSignal();
  const filters = useNoiseFilters();
  const isListed = useParam('around') === '';
  return signal && isListed && filters.length > 0 && <Filters key={signal} signal={signal} filters={filters} />;
}
