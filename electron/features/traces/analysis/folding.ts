/**
 * A trace's tree as people read it: trivial wrappers left out, and repeats in one row. The window, the CLI and MCP all
 * use this. It needs no recursion, and looks at each span a fixed number of times.
 */
import { groupBy } from '../../../shared/group-by';
import type { SpanRow } from '../contract';
import { likenessOf, sharedSummary } from './likeness';
import type { RowSummary } from './span-summary';
import { selfTimes } from './span-timing';
import type { TreeRow } from './span-tree';

type Row = TreeRow<SpanRow>;
type Rows = [Row, ...Row[]];

const MIN_REPEATS = 4;
/** Time is real from this share of the trace, which is kept between these bounds. */
const REAL_TIME = { share: 0.05, leastNs: 1e6, mostNs: 25e6 };
/** A repeat stands out from this many times the median, or from this share of their total. */
const OUTLIER = { factor: 5, share: 0.4 };
/** A row of repeats has the id of the first of them, and this. */
const REPEATS_MARK = '*';

export interface Repeats {
  count: number;
  totalNs: number;
  minNs: number;
  medianNs: number;
  maxNs: number;
  /** The id of the row that unfolds these: this one, or the outermost row of repeats above it. */
  foldId: string;
  /** Unfolded, its children are the repeats themselves. Otherwise they are their children, merged likewise. */
  isUnfolded: boolean;
}

export interface FoldedRow {
  id: string;
  /** The one span that it shows, or the repeats. */
  members: Rows;
  summary?: RowSummary;
  repeats?: Repeats;
  /** The wrappers that were left out directly below it. */
  wrappers: Row[];
  parent?: FoldedRow;
  /** As in a `TreeRow`, but among the folded rows. */
  index: number;
  depth: number;
  descendants: number;
}

export interface FoldedTree {
  rows: FoldedRow[];
  /** By the index of a span's row: the row that shows it, counts it or hides it. */
  rowOf: FoldedRow[];
  /** How many wrappers are trivial, whether or not they are shown. */
  trivialWrappers: number;
}

export interface FoldOptions {
  showsWrappers?: boolean;
  isUnfolded?: (foldId: string) => boolean;
  /** Each of these gets a row of its own. */
  revealed?: Iterable<Row>;
}

/** The id of the span that a row's id names. */
export const firstMemberId = (id: string): string => (id.endsWith(REPEATS_MARK) ? id.slice(0, -1) : id);

export const spansOf = (rows: readonly Row[]): SpanRow[] => rows.flatMap(({ span }) => span ?? []);

const median = (sorted: number[]): number => sorted[(sorted.length - 1) >> 1] ?? 0;
const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);
const ascending = (numbers: number[]): number[] => numbers.sort((a, b) => a - b);

/** A failed or broken span is never folded. */
function isRemarkable({ span, sharesId, isLoopCut }: Row): boolean {
  if (!span || sharesId || isLoopCut || span.status === 'error' || span.timeProblem) return true;
  return span.events?.some(({ name }) => name === 'exception') ?? false;
}

/** A span that stays in the tree, with what is known of all below it. */
interface Branch {
  row: Row;
  parent?: Branch;
  children: Branch[];
  wrappers: Row[];
  /** Equal for subtrees that did the same things, however often. */
  shape: number;
  endNs: number;
  holdsRemarkable: boolean;
  holdsRevealed: boolean;
}
type Branches = [Branch, ...Branch[]];

/** The children of a hidden wrapper move up to the nearest span that stays. Parents come before their children. */
function branchesOf(rows: readonly Row[], isHidden: (row: Row) => boolean, revealed: ReadonlySet<Row>): Branch[] {
  const branches: Branch[] = [];
  const hosts: Branch[] = [];
  for (const row of rows) {
    const parent = row.parent && hosts[row.parent.index];
    if (parent && isHidden(row)) {
      parent.wrappers.push(row);
      hosts.push(parent);
      continue;
    }
    const branch: Branch = {
      row,
      parent,
      children: [],
      wrappers: [],
      shape: 0,
      endNs: row.span ? row.span.offsetNs + row.span.durationNs : 0,
      holdsRemarkable: isRemarkable(row),
      holdsRevealed: revealed.has(row),
    };
    parent?.children.push(branch);
    hosts.push(branch);
    branches.push(branch);
  }
  return branches;
}

const startOf = ({ row }: Branch): number => row.span?.offsetNs ?? 0;

function describeSubtrees(branches: Branch[]): void {
  const shapes = new Map<string, number>();
  for (const branch of branches.toReversed()) {
    const { row, parent, children, wrappers } = branch;
    if (wrappers.length > 0) children.sort((a, b) => startOf(a) - startOf(b));
    const below = ascending([...new Set(children.map(({ shape }) => shape))]);
    const text = `${row.span ? likenessOf(row.span) : ''}${below.join()}`;
    branch.shape = shapes.get(text) ?? shapes.size;
    shapes.set(text, branch.shape);
    if (!parent) continue;
    parent.endNs = Math.max(parent.endNs, branch.endNs);
    parent.holdsRemarkable ||= branch.holdsRemarkable;
    parent.holdsRevealed ||= branch.holdsRevealed;
  }
}

/** What becomes one row. With a `foldId`, it is a row of repeats. */
interface Bundle {
  branches: Branches;
  foldId?: string;
  id: string;
}

const alone = (branch: Branch): Bundle => ({ branches: [branch], id: branch.row.id });
const repeatsId = ([first]: Branches): string => first.row.id + REPEATS_MARK;

/** Repeats need not be neighbours, since a loop may do several things. An agent's turns must, to keep their order. */
function alikeAmong(siblings: Branch[]): Iterable<Branches> {
  let run = 0;
  const keys = siblings.map(({ row, shape }, index) => {
    if (shape !== siblings[index - 1]?.shape) run++;
    return row.span?.summary?.kind === 'GenAI' ? -run : shape;
  });
  const keyOf = new Map(siblings.map((branch, index) => [branch, keys[index]]));
  return groupBy(siblings, (branch) => keyOf.get(branch)).values();
}

/** A longer repeat keeps its own row. What it takes beyond the median must be real time. */
function longestUsual(lengths: number[], realNs: number): number {
  const usual = median(ascending(lengths));
  return Math.max(Math.min(usual * OUTLIER.factor, sum(lengths) * OUTLIER.share), usual + realNs);
}

/** A row of repeats takes the place of the first of them. */
function bundleSiblings(siblings: Branch[], realNs: number, isUnfolded: (id: string) => boolean): Bundle[] {
  if (siblings.length < MIN_REPEATS) return siblings.map(alone);
  const bundleOf = new Map<Branch, Bundle>();
  const lengthOf = (branch: Branch): number => branch.endNs - startOf(branch);
  for (const alike of alikeAmong(siblings.filter(({ holdsRemarkable }) => !holdsRemarkable))) {
    if (alike.length < MIN_REPEATS) continue;
    const longest = longestUsual(alike.map(lengthOf), realNs);
    const [first, ...others] = alike.filter((branch) => lengthOf(branch) <= longest);
    if (!first) continue;
    // The id does not depend on what is revealed, so that a selection changes no other row.
    const id = repeatsId([first]);
    const [head, ...rest] = [first, ...others].filter(({ holdsRevealed }) => !holdsRevealed || isUnfolded(id));
    if (!head || rest.length === 0) continue;
    const bundle: Bundle = { branches: [head, ...rest], foldId: id, id };
    for (const branch of bundle.branches) bundleOf.set(branch, bundle);
  }
  return [...new Set(siblings.map((branch) => bundleOf.get(branch) ?? alone(branch)))];
}

function mergedChildren({ branches, foldId }: Bundle): Bundle[] {
  const children = branches.flatMap((branch) => branch.children);
  const alike = [...groupBy(children, ({ shape }) => shape).values()];
  return alike.map((each) => ({ branches: each, foldId, id: repeatsId(each) }));
}

function repeatsOf(spans: SpanRow[], foldId: string, isUnfolded: boolean): Repeats {
  const durations = ascending(spans.map(({ durationNs }) => durationNs));
  return {
    count: spans.length,
    totalNs: sum(durations),
    minNs: durations[0] ?? 0,
    medianNs: median(durations),
    maxNs: durations.at(-1) ?? 0,
    foldId,
    isUnfolded,
  };
}

function rowFor({ id, branches, foldId }: Bundle, parent: FoldedRow | undefined, isUnfolded: boolean): FoldedRow {
  const members = branches.map(({ row }) => row) as Rows;
  const spans = spansOf(members);
  return {
    id,
    members,
    summary: foldId ? sharedSummary(spans) : spans[0]?.summary,
    repeats: foldId ? repeatsOf(spans, foldId, isUnfolded) : undefined,
    wrappers: isUnfolded ? [] : branches.flatMap(({ wrappers }) => wrappers),
    parent,
    index: 0,
    depth: parent ? parent.depth + 1 : 0,
    descendants: 0,
  };
}

export function foldTree(tree: readonly Row[], traceNs: number, options: FoldOptions = {}): FoldedTree {
  const { showsWrappers = false, isUnfolded = () => false } = options;
  const revealed = new Set(options.revealed);
  const realNs = Math.min(Math.max(traceNs * REAL_TIME.share, REAL_TIME.leastNs), REAL_TIME.mostNs);
  const selfNs = selfTimes(tree);
  const isTrivial = (row: Row): boolean =>
    Boolean(row.span?.isWrapper && row.parent?.span && !row.span.linkCount) &&
    !isRemarkable(row) &&
    (selfNs[row.index] ?? 0) < realNs;
  const branches = branchesOf(tree, (row) => !showsWrappers && isTrivial(row) && !revealed.has(row), revealed);
  describeSubtrees(branches);

  const rows: FoldedRow[] = [];
  const rowOf = new Array<FoldedRow>(tree.length);
  const roots = branches.filter(({ parent }) => !parent);
  const stack = bundleSiblings(roots, realNs, isUnfolded)
    .reverse()
    .map((bundle): [Bundle, FoldedRow?] => [bundle]);
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [bundle, parent] = next;
    const isOpen = bundle.id === bundle.foldId && isUnfolded(bundle.id);
    const row = rowFor(bundle, parent, isOpen);
    row.index = rows.push(row) - 1;
    for (const { index } of [...row.members, ...row.wrappers]) rowOf[index] = row;
    let children: Bundle[];
    if (!bundle.foldId) children = bundleSiblings(bundle.branches[0].children, realNs, isUnfolded);
    else children = isOpen ? bundle.branches.map(alone) : mergedChildren(bundle);
    for (const child of children.reverse()) stack.push([child, row]);
  }
  for (const row of rows.toReversed()) {
    if (row.parent) row.parent.descendants += row.descendants + 1;
  }
  return { rows, rowOf, trivialWrappers: tree.filter(isTrivial).length };
}
