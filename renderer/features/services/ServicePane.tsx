import { ArrowRight, ChartGantt, ChartLine, ScrollText, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Figures, ServiceNode, ServicesResponse } from '../../../electron/features/services/contract';
import { goTo } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { Badge, Button } from '../../ui/controls/controls';
import { formatCount } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { EmptyState } from '../../ui/layout/states';
import { Loaded } from '../common/query-states';
import { ServiceValue } from '../common/values/ValueMenu';
import { ErrorRate, latencyOf, rateOf, LastSeen, NodeIcon, TYPE_NAMES } from './figures';
import { Instances, Neighbours, Operations } from './sections';
import { select, useSelection } from './selection';

const SIGNAL_VIEWS = [
  { view: 'traces', label: 'Traces', icon: ChartGantt },
  { view: 'logs', label: 'Logs', icon: ScrollText },
  { view: 'metrics', label: 'Metrics', icon: ChartLine },
] as const;

function NodeTitle({ node }: { node: ServiceNode }): ReactNode {
  if (node.type === 'service') return <ServiceValue service={node.name} />;
  return (
    <span className="service">
      <NodeIcon node={node} />
      <span className="truncate">{node.name}</span>
    </span>
  );
}

function Headline({ figures }: { figures: Figures }): ReactNode {
  const tiles: [string, ReactNode][] = [
    ['Count', formatCount(figures.count)],
    ['Rate', rateOf(figures)],
    ['Errors', <ErrorRate key="errors" of={figures} />],
    ['p50', latencyOf(figures, 'p50Ns')],
    ['p95', latencyOf(figures, 'p95Ns')],
    ['p99', latencyOf(figures, 'p99Ns')],
  ];
  return (
    <dl className="service-headline">
      {tiles.map(([name, value]) => (
        <div key={name}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

interface DetailsProps {
  map: ServicesResponse;
  node: ServiceNode;
  caller?: ServiceNode;
  figures: Figures;
}

function Details({ map, node, caller, figures }: DetailsProps): ReactNode {
  const query = useSearchApi('GET /api/services/detail', 'everything', {
    node: node.id,
    caller: caller?.id,
  });
  const search = caller ? query.data?.search : node.search;
  const signals = caller || node.type !== 'service' ? ['traces'] : node.signals;
  return (
    <div className="pane-body">
      <div className="section service-overview">
        {figures.count > 0 && <Headline figures={figures} />}
        <div className="inline">
          {SIGNAL_VIEWS.filter(({ view }) => signals.includes(view)).map(({ view, label, icon }) => (
            <Button key={view} icon={icon} disabled={search === undefined} onClick={() => goTo(view, { q: search })}>
              {label}
            </Button>
          ))}
          {figures.errors > 0 && (
            <Button disabled={!query.data} onClick={() => goTo('traces', { q: query.data?.failedSearch })}>
              Failed <Badge tone="error">{formatCount(figures.errors)}</Badge>
            </Button>
          )}
          <span className="spacer" />
          {!caller && node.lastHeard && (
            <span className="faint truncate">
              Seen <LastSeen time={node.lastHeard} />
            </span>
          )}
        </div>
      </div>
      <Loaded query={query}>
        {(detail) => (
          <>
            <Operations {...detail} showsService={caller !== undefined || node.type !== 'service'} />
            {!caller && <Neighbours map={map} node={node} />}
            <Instances {...detail} />
          </>
        )}
      </Loaded>
    </div>
  );
}

export function ServicePane({ map }: { map: ServicesResponse }): ReactNode {
  const selection = useSelection();
  const [node, caller] = [selection.node, selection.caller].map((id) => map.nodes.find((each) => each.id === id));
  const figures = selection.caller ? map.edges.find(({ from, to }) => from === caller?.id && to === node?.id) : node;
  const header = node && (
    <>
      <h2 className="inline">
        {caller && <NodeTitle node={caller} />}
        {caller && <ArrowRight className="faint" aria-label="to" />}
        <NodeTitle node={node} />
      </h2>
      <span className="faint truncate">{node.detail}</span>
      {node.type !== 'service' && !caller && <Badge>{TYPE_NAMES[node.type]}</Badge>}
    </>
  );
  return (
    <Pane
      label="Details"
      onClose={() => select()}
      header={
        <>
          {header}
          <span className="spacer" />
        </>
      }
    >
      {node && figures ? (
        <Details key={JSON.stringify(selection)} map={map} node={node} caller={caller} figures={figures} />
      ) : (
        <EmptyState icon={SearchX} title="Not on this map">
          It has no telemetry within the search and the time range.
        </EmptyState>
      )}
    </Pane>
  );
}
