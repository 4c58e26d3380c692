import { ArrowDown, ArrowUp } from 'lucide-react';
import type { ReactNode } from 'react';

interface SortButtonProps {
  label: string;
  /** Absent unless the rows are sorted by this column. */
  order?: 'asc' | 'desc';
  className?: string;
  onClick: () => void;
}

/** The heading of a column of numbers. */
export function SortButton({ label, order, className = '', onClick }: SortButtonProps): ReactNode {
  return (
    <button type="button" className={`sort-button ${className}`} aria-pressed={order !== undefined} onClick={onClick}>
      {order && (order === 'asc' ? <ArrowUp /> : <ArrowDown />)}
      {label}
    </button>
  );
}
