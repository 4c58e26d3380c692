import type { ReactNode } from 'react';
import { changeText } from '../../../electron/features/replay/analysis/wording';
import type { ComparedVolume, Volume } from '../../../electron/features/replay/contract';
import { formatBytes, formatCount } from '../../ui/format';
import { DataTable, type Column } from '../../ui/lists/DataTable';

function figure(
  title: string,
  name: keyof Volume,
  format: (amount: number) => string,
  width: number,
): Column<ComparedVolume> {
  return {
    title,
    width,
    cell: ({ signal, first, second }) =>
      (name !== 'series' || signal === 'metrics') && (
        <>
          {first[name] !== second[name] && <span className="muted">{format(first[name])} → </span>}
          {format(second[name])}
          {first[name] !== second[name] && (
            <span className="faint replay-change"> {changeText(first[name], second[name])}</span>
          )}
        </>
      ),
  };
}

/** Before and after for each exporter, or by one config and by another. */
export function VolumeTable({ label, rows }: { label: string; rows: ComparedVolume[] }): ReactNode {
  if (rows.length === 0) return <p className="muted">Nothing reaches an exporter.</p>;
  const columns: Column<ComparedVolume>[] = [
    {
      title: 'Exporter',
      cell: ({ exporter, signal }) => (
        <span title={exporter}>
          {exporter === undefined ? <strong>All exporters</strong> : <code>{exporter}</code>}{' '}
          <span className="faint">{signal}</span>
        </span>
      ),
    },
    figure('Items', 'items', formatCount, 190),
    figure('Bytes', 'bytes', formatBytes, 200),
    ...(rows.some(({ signal }) => signal === 'metrics') ? [figure('Series', 'series', formatCount, 190)] : []),
  ];
  return (
    <DataTable label={label} columns={columns} rows={rows} keyOf={({ exporter, signal }) => `${exporter} ${signal}`} />
  );
}
