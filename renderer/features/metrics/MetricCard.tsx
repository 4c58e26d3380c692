import { Pin, PinOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { selfContained } from '../../../electron/store/search/syntax/tokens';
import { useParam } from '../../state/location';
import { IconButton } from '../../ui/controls/controls';
import { Loaded } from '../common/query-states';
import { ServiceName } from '../common/values/ValueMenu';
import type { DefaultChart } from './default-charts';
import { MetricChart } from './MetricChart';
import { pinKey, togglePin, usePins } from './pins';
import { useChart } from './queries';
import { choose, groupKeys } from './selection';
import { measureLabel, shortKey } from './wording';

export function MetricCard({
  chart: given,
  filter,
  whenEmpty,
  isOnDashboard,
}: DefaultChart & { isOnDashboard?: boolean }): ReactNode {
  const search = useParam('q');
  const chart = filter ? { ...given, q: `${filter} ${selfContained(search)}`.trim() } : given;
  const query = useChart(chart);
  const { measure, aggregate, by } = query.data ?? chart;
  const pin = isOnDashboard ? chart : { ...chart, measure, aggregate, by, q: filter ?? '' };
  const isPinned = usePins()?.some((other) => pinKey(other) === pinKey(pin));
  const keys = groupKeys(query.data?.by ?? '').map(shortKey);
  const caption = [
    measure && measureLabel(chart.kind, measure),
    chart.title && `of ${chart.name}`,
    keys.length > 0 && `by ${keys.join(', ')}`,
    pin.q && `where ${pin.q}`,
  ]
    .filter(Boolean)
    .join(' ');
  const title = chart.title ?? chart.name;
  return (
    <article className="metric-card" aria-label={title}>
      <header>
        <h3 className="inline">
          <button type="button" className="truncate" onClick={() => choose(chart)}>
            {title}
          </button>
        </h3>
        <span className="metric-card-tools">
          <IconButton
            icon={isPinned ? PinOff : Pin}
            label={isPinned ? 'Unpin' : 'Pin to dashboard'}
            disabled={!isOnDashboard && !query.data}
            onClick={() => togglePin(pin)}
          />
        </span>
        <p className="inline faint">
          <ServiceName service={chart.service} />
          <span className="truncate spacer" title={caption}>
            {caption}
          </span>
        </p>
      </header>
      <Loaded query={query}>
        {(answer) => <MetricChart name={chart.name} answer={answer} whenEmpty={whenEmpty} isCompact />}
      </Loaded>
    </article>
  );
}
