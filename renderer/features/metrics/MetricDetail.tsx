import type { ReactNode } from 'react';
import { isHistogram } from '../../../electron/features/metrics/analysis/measures';
import type {
  ChartResponse,
  MetricAttributesResponse,
  MetricId,
  MetricRow,
} from '../../../electron/features/metrics/contract';
import { setParams, useParam } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { Badge, Segmented } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Loaded } from '../common/query-states';
import { ServiceValue, ValueMenu } from '../common/values/ValueMenu';
import { ChartControls } from './ChartControls';
import { MatchingQuery } from './MatchingQuery';
import { MetricChart } from './MetricChart';
import { PinButton } from './PinButton';
import { useChart } from './queries';
import { choose, metricParams, useChartChoices } from './selection';
import { AttributeTable, ExemplarTable, PointTable } from './Tables';
import { KINDS } from './wording';

/** `row` is missing when the search or the time range leaves nothing of the metric. */
export function MetricDetail({ metric, row }: { metric: MetricId; row?: MetricRow }): ReactNode {
  const chart = useChart({ ...metric, ...useChartChoices() });
  const attributes =
    useSearchApi('GET /api/metrics/attributes', 'metricPoints', metricParams(metric)).data?.attributes ?? [];
  const header = (
    <>
      <h2 className="truncate">
        <ValueMenu value={metric.name} field="name" className="" />
      </h2>
      <Badge>{KINDS[metric.kind].label}</Badge>
      <span className="spacer" />
      {chart.data && <ChartTools metric={metric} answer={chart.data} />}
    </>
  );
  return (
    <Pane label="Metric" header={header} onClose={() => choose({})}>
      <div className="pane-body metric-detail">
        <About metric={metric} row={row} />
        <Loaded query={chart}>
          {(answer) => (
            <>
              <ChartControls answer={answer} attributes={attributes} />
              <MetricChart name={metric.name} answer={answer} />
              {isHistogram(metric.kind) && answer.measure !== 'heatmap' && answer.times.length > 0 && (
                <Distribution metric={metric} />
              )}
              <Tabs metric={metric} answer={answer} attributes={attributes} />
            </>
          )}
        </Loaded>
      </div>
    </Pane>
  );
}

function About({ metric, row }: { metric: MetricId; row?: MetricRow }): ReactNode {
  return (
    <div className="metric-about">
      {row?.description && <p className="muted">{row.description}</p>}
      <p className="faint metric-facts">
        <ServiceValue service={metric.service} />
        {metric.unit && (
          <span>
            unit <code>{metric.unit}</code>
          </span>
        )}
        {row?.temporality && <span>{row.temporality === 'mixed' ? 'delta and cumulative' : row.temporality}</span>}
        {row && <span>{formatCount(row.seriesCount)} series</span>}
        {row && <span>{plural(row.pointCount, 'point')}</span>}
      </p>
    </div>
  );
}

function ChartTools({
  metric,
  answer: { measure, aggregate, by },
}: {
  metric: MetricId;
  answer: ChartResponse;
}): ReactNode {
  const chart = { ...metric, measure, aggregate, by, q: useParam('q') };
  return (
    <>
      <MatchingQuery chart={chart} />
      <PinButton chart={chart} />
    </>
  );
}

function Distribution({ metric }: { metric: MetricId }): ReactNode {
  const { data } = useChart({ ...metric, measure: 'heatmap' });
  return (
    <div className="metric-distribution">
      <header className="inline">
        <h3 className="spacer">Distribution</h3>
        <MatchingQuery chart={{ ...metric, measure: 'heatmap' }} isCompact />
      </header>
      {data && <MetricChart name={metric.name} answer={data} isCompact />}
    </div>
  );
}

function Tabs({
  metric,
  answer,
  attributes,
}: { metric: MetricId; answer: ChartResponse } & MetricAttributesResponse): ReactNode {
  const options = [
    { value: 'attributes', label: 'Attributes' },
    { value: 'points', label: 'Raw points' },
    { value: 'exemplars', label: answer.exemplars.length > 0 ? `Exemplars (${answer.exemplars.length})` : 'Exemplars' },
  ];
  const asked = useParam('tab');
  const tab = options.some(({ value }) => value === asked) ? asked : 'attributes';
  return (
    <div className="metric-tabs">
      <Segmented
        label="Details"
        value={tab}
        options={options}
        onChange={(value) => setParams({ tab: value }, { replace: true })}
      />
      {tab === 'attributes' && (
        <AttributeTable
          attributes={attributes}
          by={answer.by}
          canGroup={answer.measure !== 'quantiles' && answer.measure !== 'heatmap'}
        />
      )}
      {tab === 'points' && <PointTable metric={metric} />}
      {tab === 'exemplars' && <ExemplarTable metric={metric} exemplars={answer.exemplars} />}
    </div>
  );
}
