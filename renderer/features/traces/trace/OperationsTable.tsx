import { useMemo, type ReactNode } from 'react';
import { operationId, type Operation } from '../../../../electron/features/traces/analysis/trace-breakdown';
import type { SpanRow } from '../../../../electron/features/traces/contract';
import { setParams, useParam } from '../../../state/location';
import { formatCount, formatDuration } from '../../../ui/format';
import { VirtualList } from '../../../ui/lists/VirtualList';
import { serviceColor } from '../../../ui/theme/colors';
import { ServiceDot } from '../../common/values/ValueMenu';
import { SortButton } from '../../../ui/lists/SortButton';
import { spanName, type TraceTabProps } from '../trace-model';
import { selectSpan } from '../trace-params';

const COLUMNS = [
  { id: 'self', label: 'Self', field: 'selfNs', format: formatDuration, look: '' },
  { id: 'critical', label: 'Critical', field: 'criticalNs', format: formatDuration, look: '' },
  { id: 'total', label: 'Total', field: 'totalNs', format: formatDuration, look: '' },
  { id: 'slowest', label: 'Slowest', field: 'slowestNs', format: formatDuration, look: 'optional' },
  { id: 'spans', label: 'Spans', field: 'count', format: formatCount, look: '' },
  { id: 'errors', label: 'Errors', field: 'errors', format: formatCount, look: 'optional' },
] as const;

function Cells({ operation, share }: { operation: Operation<SpanRow>; share: number }): ReactNode {
  return (
    <>
      <div className="span-label">
        <ServiceDot service={operation.service} />
        <span className="truncate">
          {spanName(operation)} <span className="span-service">{operation.service}</span>
        </span>
      </div>
      <div className="trace-meter">
        <span style={{ width: `${share * 100}%`, background: serviceColor(operation.service) }} />
      </div>
      {COLUMNS.map(({ id, field, format, look }) => (
        <span key={id} className={`numeric ${look}`}>
          {operation[field] === 0 ? (
            <span className="faint">–</span>
          ) : (
            <span className={id === 'errors' ? 'error-text' : ''}>{format(operation[field])}</span>
          )}
        </span>
      ))}
    </>
  );
}

/** Selecting an operation selects the slowest of its spans. Text to find narrows the table. */
export function OperationsTable({ trace, selected, found }: TraceTabProps): ReactNode {
  const by = useParam('by');
  const { field } = COLUMNS.find(({ id }) => id === by) ?? COLUMNS[0];
  const rows = useMemo(() => {
    const wanted = found && new Set([...found].map(({ span }) => span && operationId(span)));
    return trace.operations.filter(({ id }) => wanted?.has(id) ?? true).sort((a, b) => b[field] - a[field]);
  }, [trace, found, field]);
  const most = rows[0]?.[field] || 1;
  const header = (
    <>
      <span>Operation</span>
      <span />
      {COLUMNS.map((column) => (
        <SortButton
          key={column.id}
          label={column.label}
          className={column.look}
          order={column.field === field ? 'desc' : undefined}
          onClick={() => setParams({ by: column.id })}
        />
      ))}
    </>
  );
  return (
    <div className="pane">
      <VirtualList
        label="Time by operation"
        className="operations"
        header={header}
        rows={rows}
        rowHeight={28}
        rowId={({ id }) => id}
        renderRow={(operation) => <Cells operation={operation} share={operation[field] / most} />}
        selectedId={selected?.span && operationId(selected.span)}
        onSelect={({ slowest }, how) => selectSpan(slowest, how)}
      />
    </div>
  );
}
