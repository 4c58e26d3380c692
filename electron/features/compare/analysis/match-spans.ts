/** Which span of one trace stands for which of another. */
import { groupBy } from '../../../shared/group-by';
import { buildSpanTree } from '../../traces/analysis/span-tree';

export interface Comparable {
  key: number;
  spanId: string;
  parentSpanId: string;
  service: string;
  kind: string;
  name: string;
  status: string;
}

export interface SpanNode<Span> {
  span: Span;
  /** Its place from top to bottom. */
  index: number;
  parent?: SpanNode<Span>;
  children: SpanNode<Span>[];
  /** Equal numbers mean equal service, kind and name: `label` exactly, `looseLabel` but for words with digits. */
  label: number;
  looseLabel: number;
  /** Equal for equal subtrees, in whatever order their children ran. */
  shape: number;
  /** Equal for equal sets of children's labels. */
  childLabels: number;
  partner?: SpanNode<Span>;
}

type Numbering = (text: string) => number;

function numbering(): Numbering {
  const numbers = new Map<string, number>();
  return (text) => {
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return numbers.get(text) ?? 0;
  };
}

/** A span whose parent is missing counts as a root. */
function nodesOf<Span extends Comparable>(spans: readonly Span[], numberOf: Numbering): SpanNode<Span>[] {
  const nodes = new Map<string | undefined, SpanNode<Span>>();
  for (const { id, span, parent: parentRow } of buildSpanTree(spans)) {
    if (!span) continue;
    const labelOf = (name: string): number => numberOf(JSON.stringify([span.service, span.kind, name]));
    const looseName = span.name.replace(/[\w-]+/g, (word) => (/\d/.test(word) ? '#' : word));
    const parent = nodes.get(parentRow?.id);
    const labels = { label: labelOf(span.name), looseLabel: labelOf(looseName), shape: 0, childLabels: 0 };
    const node: SpanNode<Span> = { span, index: nodes.size, parent, children: [], ...labels };
    parent?.children.push(node);
    nodes.set(id, node);
  }
  const ordered = [...nodes.values()];
  for (const node of ordered.toReversed()) {
    node.shape = numberOf(
      `${node.label}:${node.children
        .map(({ shape }) => shape)
        .sort()
        .join()}`,
    );
    node.childLabels = numberOf([...new Set(node.children.map(({ looseLabel }) => looseLabel))].sort().join());
  }
  return ordered;
}

/** From the surest likeness to the loosest. The last finds a span that was renamed. */
const LIKENESSES: ((node: SpanNode<Comparable>) => number | string | undefined)[] = [
  ({ shape, span }) => `${shape} ${span.status === 'error'}`,
  ({ shape }) => shape,
  ({ label, childLabels }) => `${label} ${childLabels}`,
  ({ label }) => label,
  ({ looseLabel }) => looseLabel,
  ({ children, childLabels, span }) => (children.length > 0 ? `${childLabels} ${span.service}` : undefined),
];

const unpaired = <Span>(nodes: SpanNode<Span>[]): SpanNode<Span>[] => nodes.filter(({ partner }) => !partner);

/** Of several that are alike, the first goes with the first. Returns the newly paired of `before`. */
function pairUp<Span extends Comparable>(before: SpanNode<Span>[], after: SpanNode<Span>[]): SpanNode<Span>[] {
  const open = unpaired(before);
  for (const likeness of LIKENESSES) {
    const waiting = groupBy(unpaired(after).reverse(), likeness);
    waiting.delete(undefined);
    if (waiting.size === 0) break;
    for (const node of unpaired(open)) {
      node.partner = waiting.get(likeness(node))?.pop();
      if (node.partner) node.partner.partner = node;
    }
  }
  return open.filter(({ partner }) => partner);
}

/** Both traces' spans from top to bottom, with `partner` set. Spans are given by start time. No recursion. */
export function matchSpans<Span extends Comparable>(
  beforeSpans: readonly Span[],
  afterSpans: readonly Span[],
): [SpanNode<Span>[], SpanNode<Span>[]] {
  const numberOf = numbering();
  const [before, after] = [nodesOf(beforeSpans, numberOf), nodesOf(afterSpans, numberOf)];
  const rootsOf = (nodes: SpanNode<Span>[]): SpanNode<Span>[] => nodes.filter(({ parent }) => !parent);
  const insideUnpaired = (nodes: SpanNode<Span>[]): SpanNode<Span>[] =>
    unpaired(nodes).flatMap(({ children }) => children);

  const siblings = [{ left: rootsOf(before), right: rootsOf(after) }];
  for (const { left, right } of siblings) {
    const direct = pairUp(left, right);
    // A span that was put around others, or taken from around them, leaves them paired.
    const wrapped = pairUp(left, insideUnpaired(right));
    const unwrapped = pairUp(
      insideUnpaired(left),
      unpaired(right).filter(({ children }) => !children.some(({ partner }) => partner)),
    );
    for (const node of [...direct, ...wrapped, ...unwrapped]) {
      if (node.children.length > 0) siblings.push({ left: node.children, right: node.partner?.children ?? [] });
    }
  }
  return [before, after];
}
