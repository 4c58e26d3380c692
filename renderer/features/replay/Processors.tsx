import type { ReactNode } from 'react';
import type { ProcessorReport } from '../../../electron/features/replay/contract';
import { Badge } from '../../ui/controls/controls';
import { formatCount } from '../../ui/format';
import { Section } from '../../ui/layout/Pane';
import { DataTable, type Column } from '../../ui/lists/DataTable';

const SHOWN_AT_FIRST = 4;

type Figure = 'itemsIn' | 'dropped' | 'changed' | 'added' | 'refused' | 'itemsOut';

const keyOf = ({ pipeline, id }: ProcessorReport): string => `${pipeline} ${id}`;

function count(title: string, name: Figure): Column<ProcessorReport> {
  return {
    title,
    width: 84,
    cell: (row) => <span className={row[name] === 0 ? 'faint' : undefined}>{formatCount(row[name])}</span>,
  };
}

function Name({ processor: { id, pipeline, bypassed } }: { processor: ProcessorReport }): ReactNode {
  return (
    <span title={bypassed}>
      <code>{id}</code> <span className="faint">{pipeline}</span> {bypassed && <Badge>bypassed</Badge>}
    </span>
  );
}

function Counted({ lines }: { lines: [items: number, text: ReactNode][] }): ReactNode {
  const listOf = (some: typeof lines): ReactNode => (
    <ul className="replay-counts">
      {some.map(([items, text], index) => (
        <li key={index}>
          <span>{formatCount(items)}</span>
          <span>{text}</span>
        </li>
      ))}
    </ul>
  );
  const rest = lines.slice(SHOWN_AT_FIRST);
  return (
    <>
      {listOf(lines.slice(0, SHOWN_AT_FIRST))}
      {rest.length > 0 && (
        <details>
          <summary className="faint">{rest.length} more</summary>
          {listOf(rest)}
        </details>
      )}
    </>
  );
}

function Effects({
  title,
  processors,
  children,
}: {
  title: string;
  processors: ProcessorReport[];
  children: (processor: ProcessorReport) => ReactNode;
}): ReactNode {
  return (
    processors.length > 0 && (
      <Section title={title}>
        {processors.map((processor) => (
          <div key={keyOf(processor)} className="replay-effects">
            <h4>
              <Name processor={processor} />
            </h4>
            {children(processor)}
          </div>
        ))}
      </Section>
    )
  );
}

export function Processors({ processors }: { processors: ProcessorReport[] }): ReactNode {
  if (processors.length === 0) return null;
  const ifAny = (title: string, name: Figure): Column<ProcessorReport>[] =>
    processors.some((each) => each[name] > 0) ? [count(title, name)] : [];
  const columns: Column<ProcessorReport>[] = [
    { title: 'Processor', cell: (processor) => <Name processor={processor} /> },
    count('In', 'itemsIn'),
    count('Dropped', 'dropped'),
    count('Changed', 'changed'),
    ...ifAny('Added', 'added'),
    ...ifAny('Refused', 'refused'),
    count('Out', 'itemsOut'),
  ];
  return (
    <>
      <Section title="Processors">
        <DataTable label="Processors" columns={columns} rows={processors} keyOf={keyOf} />
      </Section>
      <Effects title="Dropped" processors={processors.filter(({ reasons }) => reasons.length > 0)}>
        {({ reasons, droppedNames }) => (
          <>
            <div>
              <p className="caption faint">By rule</p>
              <Counted lines={reasons.map(({ items, reason }) => [items, <code key={reason}>{reason}</code>])} />
            </div>
            <div>
              <p className="caption faint">By name</p>
              <Counted
                lines={droppedNames.map(({ items, name, service }) => [
                  items,
                  <>
                    {name} <span className="faint">{service}</span>
                  </>,
                ])}
              />
            </div>
          </>
        )}
      </Effects>
      <Effects title="Changed" processors={processors.filter(({ fields }) => fields.length > 0)}>
        {({ fields }) => (
          <div>
            <Counted
              lines={fields.map(({ items, path, change }) => [
                items,
                <>
                  <code>{path}</code> <span className="faint">{change}</span>
                </>,
              ])}
            />
          </div>
        )}
      </Effects>
    </>
  );
}
