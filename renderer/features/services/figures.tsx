import { Database, Globe, Inbox } from 'lucide-react';
import { useEffect, useState, type ReactNode } from 'react';
import type { Nanos } from '../../../electron/features/common/contract';
import type { Figures, ServiceNode } from '../../../electron/features/services/contract';
import { formatCount, formatDuration, formatExactTime, formatPercent, formatTime } from '../../ui/format';
import type { Column } from '../../ui/lists/DataTable';
import { ServiceDot } from '../common/values/ValueMenu';

const twoDigits = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 2, notation: 'compact' });
const ICONS = { database: Database, queue: Inbox, external: Globe };

export const TYPE_NAMES = { service: 'Service', database: 'Database', queue: 'Queue', external: 'Uninstrumented' };

/** In the first unit of time that gives at least a tenth. */
function formatRate(perSecond: number): string {
  if (perSecond >= 0.1) return `${twoDigits.format(perSecond)}/s`;
  return perSecond >= 0.1 / 60 ? `${twoDigits.format(perSecond * 60)}/min` : `${twoDigits.format(perSecond * 3600)}/h`;
}

/** False where no span has usable times, and so there is no rate or percentile. */
const isTimed = ({ perSecond }: Figures): boolean => perSecond > 0;

export const rateOf = (figures: Figures): string => (isTimed(figures) ? formatRate(figures.perSecond) : '–');

export const latencyOf = (figures: Figures, key: 'p50Ns' | 'p95Ns' | 'p99Ns'): string =>
  isTimed(figures) ? formatDuration(figures[key]) : '–';

export function ErrorRate({ of: { errors, count } }: { of: Figures }): ReactNode {
  return <span className={errors > 0 ? 'error-text' : 'faint'}>{formatPercent(errors / count)}</span>;
}

export function NodeIcon({ node }: { node: ServiceNode }): ReactNode {
  const Icon = node.type === 'service' ? undefined : ICONS[node.type];
  return <span className="node-icon">{Icon ? <Icon /> : <ServiceDot service={node.name} />}</span>;
}

export function NodeButton({ node, onClick }: { node: ServiceNode; onClick: () => void }): ReactNode {
  return (
    <button type="button" className="cell-button" title={`${node.name} ${node.detail}`} onClick={onClick}>
      <NodeIcon node={node} />
      <span className="truncate node-name">{node.name}</span>
      {node.detail !== node.name && <span className="truncate faint">{node.detail}</span>}
    </button>
  );
}

/** Counts up for the first hour, and is a time after that. */
export function LastSeen({ time }: { time: Nanos }): ReactNode {
  const [nowMs, setNowMs] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNowMs(Date.now()), 5000);
    return () => clearInterval(timer);
  }, []);
  const seconds = (nowMs - Number(time) / 1e6) / 1000;
  const ago = seconds < 60 ? `${Math.floor(seconds / 5) * 5} s ago` : `${Math.floor(seconds / 60)} min ago`;
  const recent = seconds < 10 ? 'just now' : ago;
  return <time title={formatExactTime(time)}>{seconds > -60 && seconds < 3600 ? recent : formatTime(time)}</time>;
}

export function figureColumns<Row extends Figures>(): Column<Row>[] {
  const column = (
    title: string,
    width: number,
    sortBy: (row: Row) => number,
    show: (row: Row) => ReactNode,
    isKnown = (row: Row) => row.count > 0,
  ): Column<Row> => ({
    title,
    width,
    sortBy: (row) => (isKnown(row) ? sortBy(row) : -1),
    cell: (row) => (isKnown(row) ? show(row) : <span className="faint">–</span>),
  });
  const latency = (title: string, key: 'p50Ns' | 'p95Ns' | 'p99Ns'): Column<Row> =>
    column(
      title,
      72,
      (row) => row[key],
      (row) => formatDuration(row[key]),
      isTimed,
    );
  return [
    {
      ...column(
        'Count',
        76,
        ({ count }) => count,
        ({ count }) => formatCount(count),
      ),
      isMinor: true,
    },
    column(
      'Rate',
      76,
      ({ count }) => count,
      ({ perSecond }) => formatRate(perSecond),
      isTimed,
    ),
    column(
      'Errors',
      62,
      ({ errors, count }) => errors / count,
      (row) => <ErrorRate of={row} />,
    ),
    { ...latency('p50', 'p50Ns'), isMinor: true },
    latency('p95', 'p95Ns'),
    { ...latency('p99', 'p99Ns'), isMinor: true, width: 80 },
  ];
}
