import { Pin, PinOff } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { isHistogram } from '../../../electron/features/metrics/analysis/measures';
import type { MetricRow, PinnedChart } from '../../../electron/features/metrics/contract';
import { Button, IconButton } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { LoadingState } from '../../ui/layout/states';
import { Loaded } from '../common/query-states';
import { ServiceName, ServiceValue } from '../common/values/ValueMenu';
import { GroupingCard } from '../explore/GroupingCard';
import { groupingKey, usePinnedGroupings } from '../explore/pins';
import { MetricChart } from './MetricChart';
import { pinKey, togglePin, usePins } from './pins';
import { useChart } from './queries';
import { choose, groupKeys, metricKey } from './selection';
import { measureLabel, shortKey } from './wording';

const PAGE = 6;

/** Latencies and counters say most about a service at a glance. */
function interest({ kind, name }: MetricRow): number {
  return (
    (isHistogram(kind) ? 2 : Number(kind === 'counter')) +
    Number(name.includes('duration')) +
    Number(name.includes('server'))
  );
}

const byInterest = (metrics: MetricRow[]): MetricRow[] => metrics.toSorted((a, b) => interest(b) - interest(a));

export function DashboardPane({ metrics }: { metrics: MetricRow[] }): ReactNode {
  const [charts, groupings] = [usePins(), usePinnedGroupings()];
  const pins = charts && groupings && [...charts, ...groupings];
  const oneOfEach = new Map<string, MetricRow>();
  for (const metric of byInterest(metrics)) if (!oneOfEach.has(metric.service)) oneOfEach.set(metric.service, metric);
  const hint = pins?.length ? plural(pins.length, 'pinned chart') : 'A chart from each service, until you pin your own';
  return (
    <Pane
      label="Dashboard"
      header={
        <>
          <h2>Dashboard</h2>
          <span className="faint truncate">{pins && hint}</span>
        </>
      }
    >
      {pins === undefined && <LoadingState />}
      {pins?.length === 0 && <MetricCards metrics={[...oneOfEach.values()]} />}
      {pins !== undefined && pins.length > 0 && (
        <div className="pane-body metric-cards">
          {charts?.map((chart) => (
            <Card key={pinKey(chart)} chart={chart} pinned={chart} />
          ))}
          {groupings?.map((pin) => (
            <GroupingCard key={groupingKey(pin)} pin={pin} />
          ))}
        </div>
      )}
    </Pane>
  );
}

export function ServicePane({ service, metrics }: { service: string; metrics: MetricRow[] }): ReactNode {
  const header = (
    <>
      <h2>
        <ServiceValue service={service} />
      </h2>
      <span className="faint spacer">{plural(metrics.length, 'metric')}</span>
    </>
  );
  return (
    <Pane label="Service" header={header} onClose={() => choose({})}>
      <MetricCards metrics={byInterest(metrics)} />
    </Pane>
  );
}

function MetricCards({ metrics }: { metrics: MetricRow[] }): ReactNode {
  const [shown, setShown] = useState(PAGE);
  return (
    <div className="pane-body metric-cards">
      {metrics.slice(0, shown).map(({ service, name, kind, unit }) => {
        const chart = { service, name, kind, unit };
        return <Card key={metricKey(chart)} chart={chart} />;
      })}
      {metrics.length > shown && <Button onClick={() => setShown(shown + 2 * PAGE)}>Show more</Button>}
    </div>
  );
}

function Card({ chart, pinned }: { chart: PinnedChart; pinned?: PinnedChart }): ReactNode {
  const query = useChart(chart);
  const { measure, aggregate, by } = query.data ?? chart;
  const pin = pinned ?? { ...chart, measure, aggregate, by, q: '' };
  const isPinned = usePins()?.some((other) => pinKey(other) === pinKey(pin));
  const keys = groupKeys(query.data?.by ?? '').map(shortKey);
  const caption = [
    measure && measureLabel(chart.kind, measure),
    keys.length > 0 && `by ${keys.join(', ')}`,
    chart.q && `where ${chart.q}`,
  ];
  return (
    <article className="metric-card" aria-label={chart.name}>
      <header>
        <h3 className="inline">
          <button type="button" className="truncate" onClick={() => choose(chart)}>
            {chart.name}
          </button>
        </h3>
        <IconButton
          icon={isPinned ? PinOff : Pin}
          label={isPinned ? 'Unpin' : 'Pin to dashboard'}
          disabled={!pinned && !query.data}
          onClick={() => togglePin(pin)}
        />
        <p className="inline faint">
          <ServiceName service={chart.service} />
          <span className="truncate">{caption.filter(Boolean).join(' ')}</span>
        </p>
      </header>
      <Loaded query={query}>{(answer) => <MetricChart name={chart.name} answer={answer} isCompact />}</Loaded>
    </article>
  );
}
