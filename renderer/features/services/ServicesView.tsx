import './services.css';
import { Network } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import type { ServiceNode, ServicesResponse } from '../../../electron/features/services/contract';
import { useLive } from '../../state/live';
import { setParams, useParam } from '../../state/location';
import { useSearchApi } from '../../state/queries';
import { useIsFiltered, useTimeRange } from '../../state/search';
import { Badge, Segmented } from '../../ui/controls/controls';
import { formatCount, formatDuration, plural } from '../../ui/format';
import { Pane } from '../../ui/layout/Pane';
import { Split } from '../../ui/layout/Split';
import { EmptyState } from '../../ui/layout/states';
import { DataTable, type Column } from '../../ui/lists/DataTable';
import { useShortcut } from '../../ui/shortcuts';
import { Loaded, NoMatches } from '../common/query-states';
import { figureColumns, LastSeen, NodeButton, TYPE_NAMES } from './figures';
import { select, useSelection } from './selection';
import { ServiceMap } from './ServiceMap';
import { ServicePane } from './ServicePane';

const LAYOUTS = [
  { value: 'map', label: 'Map' },
  { value: 'table', label: 'Table' },
];

const COLUMNS: Column<ServiceNode>[] = [
  { title: 'Name', cell: (node) => <NodeButton node={node} onClick={() => select(node.id)} /> },
  ...figureColumns<ServiceNode>(),
  {
    title: 'Last seen',
    width: 132,
    sortBy: ({ lastHeard }) => Number(lastHeard ?? 0),
    cell: ({ lastHeard, type }) => (
      <span className="faint">{lastHeard ? <LastSeen time={lastHeard} /> : TYPE_NAMES[type]}</span>
    ),
  },
];

function Summary({ nodes, totalNodes, seconds }: ServicesResponse): ReactNode {
  const services = nodes.filter(({ type }) => type === 'service').length;
  return (
    <>
      <h2>{plural(services, 'service')}</h2>
      <span className="faint truncate">
        {nodes.length > services && `${formatCount(nodes.length - services)} inferred · `}
        rates over {formatDuration(seconds * 1e9)}
      </span>
      {totalNodes > nodes.length && (
        <Badge tone="warning">{formatCount(totalNodes - nodes.length)} quieter not shown</Badge>
      )}
    </>
  );
}

function Overview({ answer, question }: { answer: ServicesResponse; question: string }): ReactNode {
  const layout = useParam('layout') === 'table' ? 'table' : 'map';
  const { node } = useSelection();
  const header = (
    <>
      <Summary {...answer} />
      <span className="spacer" />
      <Segmented label="Layout" options={LAYOUTS} value={layout} onChange={(chosen) => setParams({ layout: chosen })} />
    </>
  );
  return (
    <Pane label="Services" header={header}>
      {layout === 'map' ? (
        <ServiceMap answer={answer} question={question} />
      ) : (
        <div className="pane-body">
          <DataTable
            label="Services"
            columns={COLUMNS}
            rows={answer.nodes}
            keyOf={({ id }) => id}
            isSelected={({ id }) => id === node}
          />
        </div>
      )}
    </Pane>
  );
}

/** What the answer on show was asked with: while the next one loads, that is still the earlier search. */
function useQuestion(isLoading: boolean): string {
  const asked = JSON.stringify([useParam('q'), useParam('session'), useTimeRange(), useLive(({ epoch }) => epoch)]);
  const [answered, setAnswered] = useState(asked);
  if (!isLoading && answered !== asked) setAnswered(asked);
  return answered;
}

export default function ServicesView(): ReactNode {
  const query = useSearchApi('GET /api/services', 'everything');
  const question = useQuestion(query.isPlaceholderData);
  const isFiltered = useIsFiltered();
  const { node } = useSelection();
  useShortcut('Escape', 'Close the details', () => select());
  return (
    <Loaded query={query}>
      {(answer) => {
        if (answer.nodes.length === 0) return isFiltered ? <NoMatches noun="services" /> : <NoServices />;
        return (
          <Split
            id="services"
            detailPercent={40}
            stackBelow={960}
            main={<Overview answer={answer} question={question} />}
            detail={node && <ServicePane map={answer} />}
          />
        );
      }}
    </Loaded>
  );
}

function NoServices(): ReactNode {
  return (
    <EmptyState icon={Network} title="No services">
      A service shows here once it has sent a span, a log or a metric.
    </EmptyState>
  );
}
