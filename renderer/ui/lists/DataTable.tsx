import './data-table.css';
import { ArrowDown, ArrowUp } from 'lucide-react';
import { useState, type ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** In pixels. A column without one holds text, and shares the rest of the room. */
  width?: number;
  /** Makes the column sortable. */
  sortBy?: (row: Row) => number;
  /** Dropped where the table is narrow. */
  isMinor?: boolean;
  isTitleHidden?: boolean;
}

interface DataTableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: Row[];
  keyOf: (row: Row) => string;
  isSelected?: (row: Row) => boolean;
}

/** A table of figures, for up to some hundreds of rows. A heading sorts downwards, upwards, then not at all. */
export function DataTable<Row>({ label, columns, rows, keyOf, isSelected }: DataTableProps<Row>): ReactNode {
  const [sort, setSort] = useState<{ title: string; sign: number }>();
  const sortBy = columns.find(({ title }) => title === sort?.title)?.sortBy;
  const sorted = sort && sortBy ? rows.toSorted((a, b) => sort.sign * (sortBy(a) - sortBy(b))) : rows;
  const classOf = ({ width, isMinor }: Column<Row>): string => `${width ? 'numeric' : ''} ${isMinor ? 'minor' : ''}`;

  function heading(column: Column<Row>): ReactNode {
    const { title, width, isTitleHidden } = column;
    const sign = sort?.title === title ? sort.sign : 0;
    const next = sign > 0 ? undefined : { title, sign: sign < 0 ? 1 : -1 };
    const order = sign < 0 ? 'descending' : 'ascending';
    return (
      <th key={title} className={classOf(column)} style={{ width }} aria-sort={sign ? order : undefined}>
        {column.sortBy ? (
          <button type="button" onClick={() => setSort(next)}>
            {sign !== 0 && (sign < 0 ? <ArrowDown /> : <ArrowUp />)}
            {title}
          </button>
        ) : (
          <span className={isTitleHidden ? 'unseen' : undefined}>{title}</span>
        )}
      </th>
    );
  }

  return (
    <div className="data-table">
      <table aria-label={label}>
        <thead>
          <tr>{columns.map(heading)}</tr>
        </thead>
        <tbody>
          {sorted.map((row) => (
            <tr key={keyOf(row)} aria-current={isSelected?.(row) || undefined}>
              {columns.map((column) => (
                <td key={column.title} className={classOf(column)}>
                  {column.cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
