interface Linked {
  key: number;
  spanId: string;
  parentSpanId: string;
}

/** A row of a trace's tree. Its subtree is the `descendants` rows that follow it. */
export interface TreeRow<Span> {
  /** Unique in the trace: the span id, with the key added where an earlier span has that id too. */
  id: string;
  /** Absent on a row that stands in for a parent that has not arrived. */
  span?: Span;
  parent?: TreeRow<Span>;
  /** Its place among all the rows. */
  index: number;
  depth: number;
  descendants: number;
  /** Its ancestors led back to it, and the loop was cut above it. */
  isLoopCut: boolean;
  sharesId: boolean;
}

const hasParent = ({ parentSpanId }: Linked): boolean => /[^0]/.test(parentSpanId);

function createRow<Span>(id: string, span?: Span): TreeRow<Span> {
  return { id, span, parent: undefined, index: 0, depth: 0, descendants: 0, isLoopCut: false, sharesId: false };
}

/** Of several spans with one id, a child takes the last that started before it, or else the first. */
function linkRows<Span extends Linked>(spans: readonly Span[]): TreeRow<Span>[] {
  const byId = new Map<string, TreeRow<Span>>();
  const spanRows = spans.map((span) => {
    const first = byId.get(span.spanId);
    const row = createRow(first ? `${span.spanId}~${span.key}` : span.spanId, span);
    if (first) first.sharesId = row.sharesId = true;
    else byId.set(span.spanId, row);
    return { span, row };
  });

  const rows: TreeRow<Span>[] = [];
  for (const { span, row } of spanRows) {
    if (hasParent(span)) {
      row.parent = byId.get(span.parentSpanId);
      if (!row.parent) {
        row.parent = createRow<Span>(span.parentSpanId);
        byId.set(span.parentSpanId, row.parent);
        rows.push(row.parent);
      }
    }
    byId.set(span.spanId, row);
    rows.push(row);
  }
  return rows;
}

/** Climbs from each row; a climb that meets its own track has found a loop. */
function cutLoops<Span>(rows: TreeRow<Span>[]): void {
  const climbOf = new Map<TreeRow<Span>, number>();
  rows.forEach((start, climb) => {
    let row: TreeRow<Span> | undefined = start;
    for (; row && !climbOf.has(row); row = row.parent) climbOf.set(row, climb);
    if (row && climbOf.get(row) === climb) {
      row.parent = undefined;
      row.isLoopCut = true;
    }
  });
}

function depthFirst<Span>(rows: TreeRow<Span>[]): TreeRow<Span>[] {
  const lastChildFirst = new Map<TreeRow<Span> | undefined, TreeRow<Span>[]>();
  for (const row of rows.toReversed()) {
    const siblings = lastChildFirst.get(row.parent);
    if (siblings) siblings.push(row);
    else lastChildFirst.set(row.parent, [row]);
  }
  const ordered: TreeRow<Span>[] = [];
  const stack = lastChildFirst.get(undefined) ?? [];
  for (let row = stack.pop(); row; row = stack.pop()) {
    row.depth = row.parent ? row.parent.depth + 1 : 0;
    row.index = ordered.push(row) - 1;
    for (const child of lastChildFirst.get(row) ?? []) stack.push(child);
  }
  return ordered;
}

/** Lays out spans, given by start time, as rows from top to bottom. Takes linear time and no recursion. */
export function buildSpanTree<Span extends Linked>(spans: readonly Span[]): TreeRow<Span>[] {
  const linked = linkRows(spans);
  cutLoops(linked);
  const rows = depthFirst(linked);
  for (const row of rows.toReversed()) {
    if (row.parent) row.parent.descendants += row.descendants + 1;
  }
  return rows;
}

/** The rows that are not inside a collapsed one. */
export function visibleRows<Row extends Pick<TreeRow<unknown>, 'id' | 'descendants'>>(
  rows: readonly Row[],
  collapsed: ReadonlySet<string>,
): Row[] {
  let hiddenUntil = -1;
  return rows.filter((row, index) => {
    if (index <= hiddenUntil) return false;
    if (collapsed.has(row.id)) hiddenUntil = index + row.descendants;
    return true;
  });
}
