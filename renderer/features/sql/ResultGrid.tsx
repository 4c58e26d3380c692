import { Fragment, useMemo, useRef, type CSSProperties, type ReactNode } from 'react';
import { isNumberType, sqlValueText } from '../../../electron/features/sql/analysis/cells';
import type { SqlResponse, SqlValue } from '../../../electron/features/sql/contract';
import { Pane } from '../../ui/layout/Pane';
import { VirtualList } from '../../ui/lists/VirtualList';
import { ServiceName, ServiceValue, SpanIdValue, TraceIdValue, ValueMenu } from '../common/values/ValueMenu';

const ROW_HEIGHT = 28;
const CHARACTER_PX = 7.3;
const GAP_PX = 28;
const SIDES_PX = 28;
/** In characters. The row's pane has the whole value. */
const WIDEST_COLUMN = 56;
const LONGEST_CELL = 300;
const ROWS_MEASURED = 200;

function widthsOf({ columns, rows }: SqlResponse): number[] {
  const sample = rows.slice(0, ROWS_MEASURED);
  return columns.map((name, index) => {
    const longest = Math.max(name.length, ...sample.map((row) => sqlValueText(row[index] ?? null).length));
    return Math.ceil((Math.min(longest, WIDEST_COLUMN) + (name === 'service' ? 2 : 0)) * CHARACTER_PX);
  });
}

function Cell({ name, type, value }: { name?: string; type?: string; value: SqlValue }): ReactNode {
  if (name === 'service' && typeof value === 'string') return <ServiceName service={value} />;
  const className = `truncate mono ${isNumberType(type) ? 'numeric' : ''} ${value === null ? 'faint' : ''}`;
  return <span className={className}>{sqlValueText(value).slice(0, LONGEST_CELL)}</span>;
}

interface ResultGridProps {
  result: SqlResponse;
  selected?: number;
  onSelect: (index: number) => void;
}

export function ResultGrid({ result, selected, onSelect }: ResultGridProps): ReactNode {
  const { columns, types, rows } = result;
  const indexes = useMemo(() => [...rows.keys()], [rows]);
  const widths = useMemo(() => widthsOf(result), [result]);
  const scroller = useRef<HTMLDivElement>(null);
  const rowWidth = widths.reduce((sum, width) => sum + width + GAP_PX, SIDES_PX - GAP_PX);
  const moveHeaderAlong = (): void =>
    scroller.current?.previousElementSibling?.scrollTo({ left: scroller.current.scrollLeft });
  // Text in the last column gets the room that is left.
  const tracks = widths.map((width, index) =>
    index === widths.length - 1 && !isNumberType(types[index]) ? `minmax(${width}px, 1fr)` : `${width}px`,
  );
  return (
    <div className="sql-grid" style={{ '--row-width': `${rowWidth}px`, '--gap': `${GAP_PX}px` } as CSSProperties}>
      <VirtualList
        label="Result"
        columns={tracks.join(' ')}
        header={columns.map((name, index) => (
          <span key={index} className={`truncate ${isNumberType(types[index]) ? 'numeric' : ''}`} title={types[index]}>
            {name}
          </span>
        ))}
        rows={indexes}
        rowHeight={ROW_HEIGHT}
        rowId={String}
        renderRow={(row) =>
          rows[row]?.map((value, index) => <Cell key={index} name={columns[index]} type={types[index]} value={value} />)
        }
        selectedId={selected?.toString()}
        onSelect={onSelect}
        scrollerRef={scroller}
        onScrolled={moveHeaderAlong}
      />
    </div>
  );
}

const isHex = (value: SqlValue | undefined, digits: number): value is string =>
  typeof value === 'string' && value.length === digits && /^[0-9a-f]+$/.test(value);

const isNested = (value: SqlValue = null): boolean => typeof value === 'object' && Object.keys(value ?? {}).length > 0;

function FullValue({ name, value, traceId }: { name: string; value: SqlValue; traceId: string }): ReactNode {
  if (value === null) return <span className="faint mono">NULL</span>;
  if (value === '') return <span className="faint">empty</span>;
  if (name === 'service' && typeof value === 'string') return <ServiceValue service={value} />;
  if (name.endsWith('trace_id') && isHex(value, 32)) return <TraceIdValue traceId={value} />;
  if (name.endsWith('span_id') && isHex(value, 16)) return <SpanIdValue traceId={traceId} spanId={value} />;
  return <ValueMenu value={typeof value === 'object' ? JSON.stringify(value, null, 2) : String(value)} />;
}

export function RowPane({
  result,
  index,
  onClose,
}: {
  result: SqlResponse;
  index: number;
  onClose: () => void;
}): ReactNode {
  const row = result.rows[index] ?? [];
  const trace = row[result.columns.indexOf('trace_id')];
  return (
    <Pane label="Row" header={<h2 className="spacer">Row {index + 1}</h2>} onClose={onClose}>
      <div className="pane-body sql-row">
        <dl className="fields">
          {result.columns.map((name, column) => (
            <Fragment key={column}>
              <dt>{name}</dt>
              <dd className={isNested(row[column]) ? 'nested' : undefined}>
                <FullValue name={name} value={row[column] ?? null} traceId={isHex(trace, 32) ? trace : ''} />
              </dd>
            </Fragment>
          ))}
        </dl>
      </div>
    </Pane>
  );
}
