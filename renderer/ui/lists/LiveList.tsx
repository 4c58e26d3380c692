import { useMutation } from '@tanstack/react-query';
import { ArrowUp } from 'lucide-react';
import { useRef, useState, type ReactNode } from 'react';
import { Button } from '../controls/controls';
import { formatCount } from '../format';
import { useShortcut } from '../shortcuts';
import { appendRows, holdRows } from './held-rows';
import { VirtualList, type VirtualListProps } from './VirtualList';

const AIMING_MS = 1000;

export interface Page<Row> {
  rows: readonly Row[];
  nextCursor?: string;
}

export interface Paging<Row> {
  /** Changes when the rows are those of another search, and not just newer. */
  listId: string;
  /** Where the first page ends. */
  nextCursor?: string;
  /** Absent while the rows on screen still belong to the last search. */
  fetchPage?: (cursor: string) => Promise<Page<Row>>;
}

interface LiveListProps<Row> extends VirtualListProps<Row> {
  /** How many rows match, loaded or not. */
  total: number;
  paging: Paging<Row>;
}

/** A newest-first list. While it is scrolled, aimed at or has a selection, its rows stay put and arrivals are counted. */
export function LiveList<Row>(props: LiveListProps<Row>): ReactNode {
  return <HoldingList key={props.paging.listId} {...props} />;
}

/** True for a moment after each move of the pointer: long enough to click, while a parked pointer holds nothing. */
export function useAiming(): [boolean, () => void] {
  const [isAiming, setAiming] = useState(false);
  const timer = useRef<ReturnType<typeof setTimeout>>(undefined);
  function onPointerMove(): void {
    setAiming(true);
    clearTimeout(timer.current);
    timer.current = setTimeout(() => setAiming(false), AIMING_MS);
  }
  return [isAiming, onPointerMove];
}

function HoldingList<Row>({ rows, total, paging, ...list }: LiveListProps<Row>): ReactNode {
  const scroller = useRef<HTMLDivElement>(null);
  const [isScrolled, setScrolled] = useState(false);
  const [isAiming, onPointerMove] = useAiming();
  const latest = { source: rows, rows, total, nextCursor: paging.nextCursor, unseen: 0 };
  const [shown, setShown] = useState(latest);

  const isHeld = isScrolled || isAiming || Boolean(list.selectedId);
  if (isHeld && shown.source !== rows) {
    const unseen = appendRows(shown.rows, rows, list.rowId).length - shown.rows.length;
    setShown({ ...shown, source: rows, rows: holdRows(shown.rows, rows, list.rowId), unseen });
  } else if (!isHeld && (shown.rows !== rows || shown.total !== total)) {
    setShown(latest);
  }

  // The total alone would miss arrivals while old rows leave a recent time range.
  const newCount = Math.max(total - shown.total, shown.unseen);
  function showNewest(): void {
    setShown(latest);
    scroller.current?.scrollTo({ top: 0 });
    scroller.current?.focus();
  }
  useShortcut('n', 'Show the newest rows', showNewest);

  const more = useMutation({
    mutationFn: async (cursor: string) => paging.fetchPage?.(cursor),
    onSuccess: (page, cursor) =>
      setShown((now) =>
        page && now.nextCursor === cursor
          ? { ...now, rows: appendRows(now.rows, page.rows, list.rowId), nextCursor: page.nextCursor }
          : now,
      ),
  });
  function loadMore(): void {
    if (isScrolled && shown.nextCursor && !more.isPending) more.mutate(shown.nextCursor);
  }

  return (
    <VirtualList
      {...list}
      rows={shown.rows}
      scrollerRef={scroller}
      onScrolled={setScrolled}
      onNearEnd={loadMore}
      onPointerMove={onPointerMove}
    >
      {newCount > 0 && (
        <Button variant="primary" className="list-new" icon={ArrowUp} onClick={showNewest}>
          {formatCount(newCount)} new
        </Button>
      )}
      {more.error && isScrolled && (
        <div className="list-failure" role="alert">
          <span className="spacer truncate">The next rows could not be loaded. {more.error.message}</span>
          <Button onClick={loadMore}>Try again</Button>
        </div>
      )}
    </VirtualList>
  );
}
