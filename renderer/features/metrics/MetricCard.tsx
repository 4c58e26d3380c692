import { ChartLine, ChartPie, Hash, Pin, PinOff } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import type { PinnedChart } from '../../../electron/features/metrics/contract';
import { selfContained } from '../../../electron/store/search/syntax/tokens';
import { goTo, useParam } from '../../state/location';
import { IconButton } from '../../ui/controls/controls';
import { formatCount } from '../../ui/format';
import { Menu, MenuItem } from '../../ui/overlays/Menu';
import { Loaded } from '../common/query-states';
import { ServiceName } from '../common/values/ValueMenu';
import { Shares, SingleFigure } from './CardFigures';
import type { DefaultChart } from './default-charts';
import { MOST_GROUPS, requestOf } from './figures';
import { MatchingQuery } from './MatchingQuery';
import { MetricChart } from './MetricChart';
import { setDisplay, togglePin, useIsPinned } from './pins';
import { CHART_STEPS, chartOf, usePromql, whyBlank } from './promql-chart';
import { useChart } from './queries';
import { choose, groupKeys } from './selection';
import { measureLabel, shortKey } from './wording';

const DISPLAYS = [
  { display: undefined, label: 'Lines', icon: ChartLine },
  { display: 'figure', label: 'Single figure', icon: Hash },
  { display: 'share', label: 'Share', icon: ChartPie },
] as const;

function DisplayMenu({ chart }: { chart: PinnedChart }): ReactNode {
  const current = DISPLAYS.find(({ display }) => display === chart.display) ?? DISPLAYS[0];
  return (
    <Menu align="end" trigger={<IconButton icon={current.icon} label="Show as" />}>
      {DISPLAYS.map(({ display, label, icon }) => (
        <MenuItem
          key={label}
          icon={icon}
          isChosen={display === chart.display}
          onSelect={() => setDisplay(chart, display)}
        >
          {label}
        </MenuItem>
      ))}
    </Menu>
  );
}

export function MetricCard({
  chart: given,
  filter,
  whenEmpty,
  isOnDashboard,
}: DefaultChart & { isOnDashboard?: boolean }): ReactNode {
  const search = useParam('q');
  const chart = filter ? { ...given, q: `${filter} ${selfContained(search)}`.trim() } : given;
  const request = requestOf(chart);
  const query = useChart(request, chart.display === 'share' ? MOST_GROUPS : undefined);
  const { measure, aggregate, by } = query.data ?? chart;
  const pin = isOnDashboard ? chart : { ...chart, measure, aggregate, by, q: filter ?? '' };
  const isPinned = useIsPinned(pin);
  const keys = groupKeys(query.data?.by ?? '').map(shortKey);
  const caption = [
    measure && measureLabel(chart.kind, measure),
    chart.title && (measure ? `of ${chart.name}` : chart.name),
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
          <MatchingQuery chart={{ ...request, measure }} isCompact />
          {isOnDashboard && <DisplayMenu chart={chart} />}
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
        {(answer) => {
          if (chart.display === 'figure') return <SingleFigure chart={request} answer={answer} />;
          if (chart.display === 'share') return <Shares chart={request} answer={answer} />;
          return <MetricChart name={chart.name} answer={answer} whenEmpty={whenEmpty} isCompact />;
        }}
      </Loaded>
    </article>
  );
}

const MOST_LINES = 10;

/** A pinned PromQL query. */
export function QueryCard({ chart, promql }: { chart: PinnedChart; promql: string }): ReactNode {
  const query = usePromql({
    query: promql,
    steps: CHART_STEPS,
    limit: chart.display === 'share' ? MOST_GROUPS : MOST_LINES,
  });
  const { data } = query;
  const answer = useMemo(() => data && chartOf(data), [data]);
  const title = chart.title ?? promql;
  const seriesCount = data?.total ?? 0;
  const isPartial = chart.display === 'figure' && seriesCount > 1;
  return (
    <article className="metric-card" aria-label={title}>
      <header>
        <h3 className="inline">
          <button type="button" className="truncate" title={promql} onClick={() => goTo('promql', { query: promql })}>
            {title}
          </button>
        </h3>
        <span className="metric-card-tools">
          <MatchingQuery chart={chart} isCompact />
          <DisplayMenu chart={chart} />
          <IconButton icon={PinOff} label="Unpin" onClick={() => togglePin(chart)} />
        </span>
        <p className="faint truncate">
          PromQL{isPartial && ` · the highest peak of ${formatCount(seriesCount)} series`}
        </p>
      </header>
      <Loaded query={query}>
        {(result) => {
          const blank = whyBlank(result);
          if (!answer || blank) return <p className="metric-blank metric-figure faint">{blank}</p>;
          if (chart.display === 'figure') return <SingleFigure chart={chart} answer={answer} />;
          if (chart.display === 'share') return <Shares chart={chart} answer={answer} />;
          return <MetricChart name={title} answer={answer} isCompact />;
        }}
      </Loaded>
    </article>
  );
}
