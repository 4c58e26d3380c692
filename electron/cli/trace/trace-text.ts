/** A trace as lines of text, the same for `spanlight trace` and for MCP. */
import { counted } from '../../features/findings/analysis/finding';
import { findingsByRow } from '../../features/findings/analysis/placement';
import type { TraceFinding } from '../../features/findings/contract';
import { backgroundNs, criticalPath } from '../../features/traces/analysis/critical-path';
import { foldTree } from '../../features/traces/analysis/folding';
import type { FoldedRow, Repeats } from '../../features/traces/analysis/folding';
import { beyondName } from '../../features/traces/analysis/span-summary';
import { totalLength } from '../../features/traces/analysis/span-timing';
import { buildSpanTree } from '../../features/traces/analysis/span-tree';
import type { SpanRow, TraceResponse } from '../../features/traces/contract';
import { clip, durationText, row, timeText } from '../output/text';

interface Layout {
  unfold: boolean;
  /** Deeper rows say their depth. */
  deepestIndent: number;
  /** What names a span to the reader's next request. */
  reference: (span: SpanRow) => string;
}

export interface TraceText {
  heading: string;
  /** Says what was folded, if anything. */
  folded?: string;
  findings: string[];
  rows: FoldedRow[];
  textOf: (row: FoldedRow) => string;
  /** Absent for a row that is not on the critical path. */
  criticalNs: (row: FoldedRow) => number | undefined;
}

export const LEGEND =
  'Each row: service: name | start | duration. * is on the critical path, and "critical" is its own time there.';

export const hasFailed = ({ members }: FoldedRow): boolean => members[0].span?.status === 'error';

function whatHappened({ name }: SpanRow, { summary }: FoldedRow): string {
  if (!summary) return clip(name);
  const said = [clip(name), clip(beyondName(name, summary), 240)].filter(Boolean);
  const outcome = summary.outcome ? ` → ${clip(summary.outcome)}` : '';
  return said.join(summary.kind !== 'Database' && summary.action.startsWith(`${name} `) ? ' ' : ' · ') + outcome;
}

const spreadText = ({ totalNs, minNs, medianNs, maxNs }: Repeats): string =>
  `total ${durationText(totalNs)} (${durationText(minNs)} to ${durationText(maxNs)}, median ${durationText(medianNs)})`;

function foldedText(rows: FoldedRow[]): string | undefined {
  const wrappers = rows.reduce((sum, each) => sum + each.wrappers.length, 0);
  const repeats = rows.reduce((sum, each) => sum + (each.repeats?.count ?? 0), 0);
  const parts = [
    wrappers > 0 && counted(wrappers, 'trivial wrapper span'),
    repeats > 0 && `${counted(repeats, 'repeated span')}, in the rows with ×`,
  ].filter(Boolean);
  return parts.length > 0 ? `Folded: ${parts.join(' and ')}.` : undefined;
}

export function traceText(trace: TraceResponse, findings: TraceFinding[], layout: Layout): TraceText {
  const { unfold, deepestIndent, reference } = layout;
  const tree = buildSpanTree(trace.spans);
  const path = criticalPath(tree);
  const { rows } = foldTree(tree, trace.durationNs, { revealed: unfold ? tree : [] });
  const findingsOf = findingsByRow(findings);
  const critical = rows.map(({ members, wrappers }) => {
    const onPath = [...members, ...wrappers].filter((each) => path.has(each));
    return onPath.length > 0 ? onPath.reduce((sum, each) => sum + totalLength(path.get(each)), 0) : undefined;
  });

  function textOf(folded: FoldedRow): string {
    const { depth, repeats, members, index } = folded;
    const [{ span, isLoopCut }] = members;
    const indent = '  '.repeat(Math.min(depth, deepestIndent)) + (depth > deepestIndent ? `(depth ${depth}) ` : '');
    if (!span) return `${indent}(a parent that has not arrived)`;
    const criticalNs = critical[index];
    const times = repeats ? ` ×${repeats.count}` : '';
    return row(
      `${indent}${criticalNs === undefined ? '-' : '*'} ${clip(span.service, 60)}: ${whatHappened(span, folded)}${times}`,
      `+${durationText(span.offsetNs)}`,
      repeats ? spreadText(repeats) : durationText(span.durationNs),
      Boolean(criticalNs) && `critical ${durationText(criticalNs ?? 0)}`,
      span.status === 'error' && `ERROR ${clip(span.failure ?? '', 200)}`.trim(),
      span.timeProblem,
      isLoopCut && 'its parents form a loop',
      ...new Set(findingsOf(folded).map(({ rule }) => `finding: ${rule}`)),
      reference(span),
    );
  }

  const laterNs = backgroundNs(path, trace.durationNs);
  return {
    heading: row(
      `Trace ${trace.traceId}`,
      timeText(trace.startTime),
      durationText(trace.durationNs),
      counted(trace.spans.length, 'span'),
      counted(rows.filter(hasFailed).length, 'error'),
      laterNs > 0 && `the last ${durationText(laterNs)} is background work that nothing waited for`,
    ),
    folded: foldedText(rows),
    findings: findings.map(({ level, title, id }) => `${level.toUpperCase()} ${clip(title, 200)} (${id})`),
    rows,
    textOf,
    criticalNs: ({ index }) => critical[index],
  };
}
