import { ChartLine } from 'lucide-react';
import type { ReactNode } from 'react';
import type { MetricsResponse } from '../../../electron/features/metrics/contract';
import { useParam } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { useTimeRange } from '../../state/search';
import { Split } from '../../ui/layout/Split';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded, NoMatches, NoneYet } from '../common/query-states';
import { usePinnedGroupings } from '../explore/pins';
import { MetricDetail } from './MetricDetail';
import { MetricList } from './MetricList';
import './metrics.css';
import { DashboardPane, ServicePane } from './Overviews';
import { choose, metricKey, useChosenMetric } from './selection';

export default function MetricsView(): ReactNode {
  const query = useSearchApi('GET /api/metrics', 'metricPoints');
  const isFiltered = [useParam('q'), ...Object.values<string>({ ...useTimeRange() })].some(Boolean);
  const groupings = usePinnedGroupings();
  return (
    <Loaded query={query}>
      {(answer) => {
        if (answer.total > 0) {
          return (
            <Split
              id="metrics"
              detailPercent={72}
              stackBelow={640}
              main={<MetricList {...answer} />}
              detail={<Detail {...answer} />}
            />
          );
        }
        // These need no metrics.
        if (!isFiltered && groupings?.length) return <DashboardPane metrics={[]} />;
        return isFiltered ? <NoMatches noun="metrics" signal="metrics" /> : <NoMetrics />;
      }}
    </Loaded>
  );
}

function NoMetrics(): ReactNode {
  return (
    <NoneYet icon={ChartLine} noun="metrics">
      SDKs send metrics once a minute. For a livelier chart, set <code>OTEL_METRIC_EXPORT_INTERVAL=2000</code>.
    </NoneYet>
  );
}

function Detail({ metrics }: MetricsResponse): ReactNode {
  const chosen = useChosenMetric();
  const service = useParam('service');
  useShortcut('Escape', 'Close the detail', () => choose({}));
  if (chosen) {
    const key = metricKey(chosen);
    return <MetricDetail key={key} metric={chosen} row={metrics.find((row) => metricKey(row) === key)} />;
  }
  if (service)
    return <ServicePane key={service} service={service} metrics={metrics.filter((row) => row.service === service)} />;
  return <DashboardPane metrics={metrics} />;
}
