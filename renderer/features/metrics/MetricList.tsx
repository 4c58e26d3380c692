import { ChevronRight, LayoutDashboard } from 'lucide-react';
import { useMemo, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { MetricRow, MetricsResponse } from '../../../electron/features/metrics/contract';
import { useParam } from '../../state/location';
import { Button } from '../../ui/controls/controls';
import { formatCount, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { VirtualList } from '../../ui/lists/VirtualList';
import { ServiceName } from '../common/values/ValueMenu';
import { choose, metricKey, useChosenMetric } from './selection';
import { KINDS } from './wording';

type Row =
  | { service: string; metricCount: number; isOpen: boolean }
  | { service: string; metric: MetricRow; hasNamesake: boolean };

/** With more metrics than this, services start folded, so that all of them are in sight. */
const FEW_METRICS = 60;

function rowsOf(metrics: MetricRow[], isOpen: (service: string) => boolean): Row[] {
  const byService = new Map<string, MetricRow[]>();
  for (const metric of metrics) byService.set(metric.service, [...(byService.get(metric.service) ?? []), metric]);
  return [...byService].flatMap(([service, own]): Row[] => [
    { service, metricCount: own.length, isOpen: isOpen(service) },
    ...(isOpen(service) ? own : []).map((metric, index) => ({
      service,
      metric,
      hasNamesake: own[index - 1]?.name === metric.name || own[index + 1]?.name === metric.name,
    })),
  ]);
}

export function MetricList({ metrics, total }: MetricsResponse): ReactNode {
  const chosen = useChosenMetric();
  const chosenService = useParam('service');
  const [opened, setOpened] = useState<ReadonlyMap<string, boolean>>(new Map());
  // Decided once for each search: rows must not fold away under the pointer as more metrics arrive.
  const q = useParam('q');
  const [start, setStart] = useState({ q, isOpen: total <= FEW_METRICS });
  if (start.q !== q) setStart({ q, isOpen: q !== '' || total <= FEW_METRICS });
  if (chosenService && !opened.has(chosenService)) setOpened(new Map(opened).set(chosenService, true));

  const rows = useMemo(
    () => rowsOf(metrics, (service) => opened.get(service) ?? start.isOpen),
    [metrics, opened, start],
  );
  const setOpen = (service: string, isOpen: boolean): void => setOpened(new Map(opened).set(service, isOpen));

  function onRowKey({ key }: KeyboardEvent, row: Row): void {
    if (key === 'ArrowLeft' && 'metric' in row) choose({ service: row.service }, { replace: true });
    else if (key === 'ArrowLeft' || key === 'ArrowRight') setOpen(row.service, key === 'ArrowRight');
  }

  const header = (
    <>
      <h2 className="truncate spacer">
        {metrics.length < total && `${formatCount(metrics.length)} of `}
        {plural(total, 'metric')}
      </h2>
      <Button variant="ghost" icon={LayoutDashboard} aria-pressed={!chosenService} onClick={() => choose({})}>
        Dashboard
      </Button>
    </>
  );
  return (
    <Pane label="Metric list" header={header}>
      <VirtualList<Row>
        label="Metrics by service"
        role="tree"
        className="metric-list"
        rows={rows}
        rowHeight={28}
        rowId={(row) => ('metric' in row ? metricKey(row.metric) : JSON.stringify(row.service))}
        selectedId={chosen ? metricKey(chosen) : JSON.stringify(chosenService)}
        rowAria={(row) => ('metric' in row ? { 'aria-level': 2 } : { 'aria-level': 1, 'aria-expanded': row.isOpen })}
        onSelect={(row, how) => choose('metric' in row ? row.metric : { service: row.service }, how)}
        onRowKey={onRowKey}
        renderRow={(row) =>
          'metric' in row ? (
            <MetricCells {...row} />
          ) : (
            <ServiceCells {...row} onToggle={() => setOpen(row.service, !row.isOpen)} />
          )
        }
      />
    </Pane>
  );
}

function ServiceCells(props: {
  service: string;
  metricCount: number;
  isOpen: boolean;
  onToggle: () => void;
}): ReactNode {
  return (
    <>
      <strong className="inline">
        <span
          className="metric-fold"
          onClick={(event) => {
            event.stopPropagation();
            props.onToggle();
          }}
        >
          <ChevronRight className={props.isOpen ? 'chevron open' : 'chevron'} />
        </span>
        <ServiceName service={props.service} />
      </strong>
      <span className="faint metric-count">
        {formatCount(props.metricCount)}
        <span className="metric-count-noun"> {props.metricCount === 1 ? 'metric' : 'metrics'}</span>
      </span>
    </>
  );
}

function MetricCells({ metric, hasNamesake }: { metric: MetricRow; hasNamesake: boolean }): ReactNode {
  const { icon: Icon, label } = KINDS[metric.kind];
  return (
    <>
      <span className="inline metric-name" title={`${metric.name}\n${label}`}>
        <Icon className="faint" role="img" aria-label={label} />
        <span className="truncate">
          <bdi>{metric.name}</bdi>
        </span>
        {hasNamesake && <span className="faint">{metric.unit}</span>}
      </span>
      <span className="faint metric-count" title={`${formatCount(metric.seriesCount)} series`}>
        {formatCount(metric.seriesCount)}
      </span>
    </>
  );
}
