import { useVirtualizer } from '@tanstack/react-virtual';
import {
  useEffect,
  useEffectEvent,
  useId,
  useRef,
  type AriaAttributes,
  type CSSProperties,
  type KeyboardEvent,
  type ReactNode,
  type RefObject,
} from 'react';

export interface VirtualListProps<Row> {
  label: string;
  role?: 'listbox' | 'tree';
  /** Style hook. Header and rows are grids that share `--columns`, set in CSS or by `columns`. */
  className?: string;
  columns?: string;
  header?: ReactNode;
  rows: readonly Row[];
  rowHeight: number;
  rowId: (row: Row) => string;
  renderRow: (row: Row) => ReactNode;
  rowAria?: (row: Row) => AriaAttributes;
  selectedId?: string;
  /** `replace` is true for a move by key, and suits `setParams`. */
  onSelect: (row: Row, how: { replace: boolean }) => void;
  /** Gets the keys that the list has no use for, with the selected row. */
  onRowKey?: (event: KeyboardEvent, row: Row) => void;
  onScrolled?: (isAwayFromTop: boolean) => void;
  onNearEnd?: () => void;
  onPointerMove?: () => void;
  scrollerRef?: RefObject<HTMLDivElement | null>;
  /** Floats over the list. */
  children?: ReactNode;
}

function stepFor(key: string, page: number): number | undefined {
  const steps: Record<string, number> = {
    ArrowDown: 1,
    j: 1,
    ArrowUp: -1,
    k: -1,
    PageDown: page,
    PageUp: -page,
    End: Infinity,
    Home: -Infinity,
  };
  return steps[key];
}

/** Draws only the rows in sight. It is one tab stop, and the arrow keys move its selection. */
export function VirtualList<Row>(props: VirtualListProps<Row>): ReactNode {
  const { rows, rowHeight, rowId, selectedId, onSelect, role = 'listbox' } = props;
  const ownRef = useRef<HTMLDivElement>(null);
  const scroller = props.scrollerRef ?? ownRef;
  const selectedElementId = useId();
  const virtualizer = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scroller.current,
    estimateSize: () => rowHeight,
    overscan: 10,
  });
  const items = virtualizer.getVirtualItems();
  const selectedIndex = selectedId ? rows.findIndex((row) => rowId(row) === selectedId) : -1;

  const hasSelection = selectedIndex >= 0;
  const revealSelection = useEffectEvent(() => virtualizer.scrollToIndex(selectedIndex));
  useEffect(() => {
    if (hasSelection) revealSelection();
  }, [selectedId, hasSelection]);

  const isNearEnd = items.at(-1)?.index === rows.length - 1;
  const reportNearEnd = useEffectEvent(() => props.onNearEnd?.());
  useEffect(() => {
    if (isNearEnd) reportNearEnd();
  }, [isNearEnd, rows]);

  function onKeyDown(event: KeyboardEvent<HTMLDivElement>): void {
    if (event.target !== event.currentTarget || event.ctrlKey || event.metaKey || event.altKey) return;
    const step = stepFor(event.key, Math.floor(event.currentTarget.clientHeight / rowHeight));
    const row = rows[step ? Math.max(0, Math.min(rows.length - 1, selectedIndex + step)) : selectedIndex];
    if (row === undefined) return;
    if (!step) return props.onRowKey?.(event, row);
    event.preventDefault();
    onSelect(row, { replace: hasSelection });
  }

  return (
    <div className={`list ${props.className ?? ''}`} style={{ '--columns': props.columns } as CSSProperties}>
      {props.header && <div className="list-header">{props.header}</div>}
      <div
        ref={scroller}
        className="list-scroller"
        role={role}
        tabIndex={0}
        aria-label={props.label}
        aria-activedescendant={items.some(({ index }) => index === selectedIndex) ? selectedElementId : undefined}
        onKeyDown={onKeyDown}
        onPointerMove={props.onPointerMove}
        onScroll={(event) => props.onScrolled?.(event.currentTarget.scrollTop > 0)}
      >
        <div style={{ position: 'relative', height: virtualizer.getTotalSize() }}>
          {items.map(({ index, start }) => {
            const row = rows[index] as Row;
            const isSelected = index === selectedIndex;
            return (
              <div
                key={rowId(row)}
                id={isSelected ? selectedElementId : undefined}
                className="list-row"
                role={role === 'tree' ? 'treeitem' : 'option'}
                aria-selected={isSelected}
                style={{ height: rowHeight, top: start }}
                onClick={() => onSelect(row, { replace: false })}
                {...props.rowAria?.(row)}
              >
                {props.renderRow(row)}
              </div>
            );
          })}
        </div>
      </div>
      {props.children}
    </div>
  );
}
