import { useState, type ReactNode } from 'react';
import type { MetricRow } from '../../../electron/features/metrics/contract';
import { groupBy } from '../../../electron/shared/group-by';
import { Button } from '../../ui/controls/controls';
import { plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { LoadingState } from '../../ui/layout/states';
import { ServiceValue } from '../common/values/ValueMenu';
import { GroupingCard } from '../explore/GroupingCard';
import { groupingKey, usePinnedGroupings } from '../explore/pins';
import { defaultCharts, type DefaultChart } from './default-charts';
import { MetricCard, QueryCard } from './MetricCard';
import { pinKey, usePins } from './pins';
import { choose } from './selection';

const PAGE = 8;

function oneOfEachService(metrics: MetricRow[]): DefaultChart[] {
  return [...groupBy(metrics, ({ service }) => service).values()].flatMap((own) => {
    const charts = defaultCharts(own);
    return charts.find(({ chart }) => chart.title === 'Latency') ?? charts.slice(0, 1);
  });
}

export function DashboardPane({ metrics }: { metrics: MetricRow[] }): ReactNode {
  const [charts, groupings] = [usePins(), usePinnedGroupings()];
  const pins = charts && groupings && [...charts, ...groupings];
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
      {pins?.length === 0 && <MetricCards charts={oneOfEachService(metrics)} />}
      {pins !== undefined && pins.length > 0 && (
        <div className="pane-body metric-cards">
          {charts?.map((chart) =>
            chart.promql ? (
              <QueryCard key={pinKey(chart)} chart={chart} promql={chart.promql} />
            ) : (
              <MetricCard key={pinKey(chart)} chart={chart} isOnDashboard />
            ),
          )}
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
      <MetricCards charts={defaultCharts(metrics)} />
    </Pane>
  );
}

function MetricCards({ charts }: { charts: DefaultChart[] }): ReactNode {
  const [shown, setShown] = useState(PAGE);
  return (
    <div className="pane-body metric-cards">
      {charts.slice(0, shown).map((card) => (
        <MetricCard key={pinKey(card.chart) + card.chart.title} {...card} />
      ))}
      {charts.length > shown && <Button onClick={() => setShown(shown + 2 * PAGE)}>Show more</Button>}
    </div>
  );
}
