import { ArrowRight, CircleAlert, Timer } from 'lucide-react';
import type { ReactNode } from 'react';
import type {
  OperationView,
  ServiceDetailResponse,
  ServiceNode,
  ServicesResponse,
} from '../../../electron/features/services/contract';
import { goTo } from '../../state/location';
import { Badge, IconButton } from '../../ui/controls/controls';
import { formatCount } from '../../ui/format';
import { Field, Section } from '../../ui/layout/Pane';
import { DataTable, type Column } from '../../ui/lists/DataTable';
import { TextField } from '../common/values/sections';
import { openTrace, ServiceDot } from '../common/values/ValueMenu';
import { figureColumns, LastSeen, NodeButton } from './figures';
import { edgeId } from './held-shape';
import { select } from './selection';

function Rest({ count }: { count: number }): ReactNode {
  return count > 0 && <p className="faint">And {formatCount(count)} more.</p>;
}

function Examples({ slowestTraceId, failedTraceId }: OperationView): ReactNode {
  return (
    <span className="service-examples">
      {failedTraceId && (
        <IconButton icon={CircleAlert} label="Open a failed trace" onClick={() => openTrace(failedTraceId)} />
      )}
      {slowestTraceId && (
        <IconButton icon={Timer} label="Open the slowest trace" onClick={() => openTrace(slowestTraceId)} />
      )}
    </span>
  );
}

export function Operations({
  operations,
  totalOperations,
  showsService,
}: ServiceDetailResponse & { showsService: boolean }): ReactNode {
  if (operations.length === 0) return null;
  const columns: Column<OperationView>[] = [
    {
      title: 'Name',
      cell: ({ name, service, search }) => (
        <button
          type="button"
          className="cell-button"
          title={`${service}: ${name ?? ''}`}
          onClick={() => goTo('traces', { q: search })}
        >
          {showsService && <ServiceDot service={service} />}
          <span className={`truncate ${name ? '' : 'faint'}`}>{name === '' ? 'No name' : (name ?? 'Rarer names')}</span>
        </button>
      ),
    },
    ...figureColumns<OperationView>(),
    { title: 'Examples', isTitleHidden: true, width: 66, cell: (operation) => <Examples {...operation} /> },
  ];
  // By name, so that rows keep their places as counts change.
  const keyOf = ({ name, service }: OperationView): string => JSON.stringify([name, service]);
  const rows = operations.toSorted((a, b) => keyOf(a).localeCompare(keyOf(b)));
  return (
    <Section title="Operations" count={totalOperations}>
      <DataTable label="Operations" columns={columns} rows={rows} keyOf={keyOf} />
      <Rest count={totalOperations - operations.length} />
    </Section>
  );
}

function GoToNode({ node }: { node: ServiceNode }): ReactNode {
  return (
    <span className="service-examples">
      <IconButton icon={ArrowRight} label={`Go to ${node.name}`} onClick={() => select(node.id)} />
    </span>
  );
}

export function Neighbours({ map, node }: { map: ServicesResponse; node: ServiceNode }): ReactNode {
  const sides = [
    { title: node.type === 'queue' ? 'Producers' : 'Called by', own: 'to', other: 'from' },
    { title: node.type === 'queue' ? 'Consumers' : 'Calls', own: 'from', other: 'to' },
  ] as const;
  return sides.map(({ title, own, other }) => {
    const rows = map.edges
      .filter((edge) => edge[own] === node.id)
      .flatMap((edge) => map.nodes.filter(({ id }) => id === edge[other]).map((neighbour) => ({ ...edge, neighbour })));
    const columns: Column<(typeof rows)[number]>[] = [
      {
        title: 'Name',
        cell: ({ neighbour, from, to }) => <NodeButton node={neighbour} onClick={() => select(to, from)} />,
      },
      ...figureColumns(),
      { title: 'Neighbour', isTitleHidden: true, width: 66, cell: ({ neighbour }) => <GoToNode node={neighbour} /> },
    ];
    return (
      rows.length > 0 && (
        <Section key={title} title={title} count={rows.length}>
          <DataTable label={title} columns={columns} rows={rows} keyOf={edgeId} />
        </Section>
      )
    );
  });
}

export function Instances({ instances, totalInstances }: ServiceDetailResponse): ReactNode {
  if (instances.length === 0) return null;
  return (
    <Section title="Instances" count={totalInstances}>
      {instances
        .toSorted((a, b) => a.id.localeCompare(b.id))
        .map(({ id, version, host, sdk, lastHeard }) => (
          <dl key={id} className="fields service-instance">
            {id ? (
              <TextField name="Instance" value={id} />
            ) : (
              <Field name="Instance">
                <Badge>No id</Badge>
              </Field>
            )}
            <TextField name="Version" value={version} field="service.version" />
            <TextField name="Host" value={id.startsWith(host) ? '' : host} />
            <TextField name="SDK" value={sdk} />
            <Field name="Last seen">
              <LastSeen time={lastHeard} />
            </Field>
          </dl>
        ))}
      <Rest count={totalInstances - instances.length} />
    </Section>
  );
}
