import { buildSpanTree } from '../../traces/analysis/span-tree';
import { matchSpans } from './match-spans';
import type { Comparable, SpanNode } from './match-spans';

const LEAST_RATIO = 1.2;
const LEAST_SHARE_OF_TRACE = 0.01;

export const SPAN_CHANGES = ['added', 'removed', 'slower', 'faster'] as const;
export type SpanChange = (typeof SPAN_CHANGES)[number];

type Timed = Comparable & { durationNs: number };

/** A row of the tree that two traces make together. */
export interface AlignedRow<Span> {
  depth: number;
  before?: Span;
  after?: Span;
  change?: SpanChange;
}

function changeOf(before: Timed | undefined, after: Timed | undefined, leastNs: number): SpanChange | undefined {
  if (!before) return 'added';
  if (!after) return 'removed';
  if (Math.abs(after.durationNs - before.durationNs) <= leastNs) return undefined;
  if (after.durationNs >= before.durationNs * LEAST_RATIO) return 'slower';
  return before.durationNs >= after.durationNs * LEAST_RATIO ? 'faster' : undefined;
}

/** Rows keep the later trace's order. A removed span follows what it followed before. */
export function alignTraces<Span extends Timed>(
  beforeSpans: readonly Span[],
  afterSpans: readonly Span[],
): AlignedRow<Span>[] {
  const [before, after] = matchSpans(beforeSpans, afterSpans);
  const afterId = (node?: SpanNode<Span>): string => (node ? `a${node.index}` : '');
  const beforeId = (node?: SpanNode<Span>): string =>
    node && !node.partner ? `b${node.index}` : afterId(node?.partner);

  const kept = after.map((node) => {
    const formerParent = node.partner?.parent;
    const parentSpanId = formerParent && !formerParent.partner ? beforeId(formerParent) : afterId(node.parent);
    return { key: node.index, spanId: afterId(node), parentSpanId, before: node.partner?.span, after: node.span };
  });
  const lastPlaceUnder = new Map<SpanNode<Span> | undefined, number>();
  const removed = before.flatMap((node) => {
    if (node.partner) lastPlaceUnder.set(node.parent, node.partner.index);
    const key = (lastPlaceUnder.get(node.parent) ?? -1) + 0.5;
    return node.partner
      ? []
      : { key, spanId: beforeId(node), parentSpanId: beforeId(node.parent), before: node.span, after: undefined };
  });

  const longestNs = [...beforeSpans, ...afterSpans].reduce((longest, span) => Math.max(longest, span.durationNs), 0);
  return buildSpanTree([...kept, ...removed].sort((a, b) => a.key - b.key)).map(({ depth, span: pair }) => ({
    depth,
    before: pair?.before,
    after: pair?.after,
    change: changeOf(pair?.before, pair?.after, longestNs * LEAST_SHARE_OF_TRACE),
  }));
}

/** The rows that changed, or began or ceased to fail, with their ancestors. */
export function changedRows<Span extends Timed>(rows: AlignedRow<Span>[]): AlignedRow<Span>[] {
  let lastKeptDepth = 0;
  const kept = rows.toReversed().filter(({ depth, change, before, after }) => {
    const isKept =
      change !== undefined || depth < lastKeptDepth || (before?.status === 'error') !== (after?.status === 'error');
    if (isKept) lastKeptDepth = depth;
    return isKept;
  });
  return kept.reverse();
}
