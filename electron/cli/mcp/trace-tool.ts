import { z } from 'zod';
import { backgroundNs, criticalPath } from '../../features/traces/analysis/critical-path';
import { totalLength } from '../../features/traces/analysis/span-timing';
import { buildSpanTree } from '../../features/traces/analysis/span-tree';
import type { TreeRow } from '../../features/traces/analysis/span-tree';
import type { SpanRow } from '../../features/traces/contract';
import { clip, durationText, lines, listing, row, ROW_BUDGET, timeText } from './answer';
import { defineTool, sessionInput } from './tool';

type Row = TreeRow<SpanRow>;

const DEEPEST_INDENT = 12;
/** Failed spans come first up to this number, so that a flood of them leaves room for the critical path. */
const FIRST_FAILURES = 20;

function rowText({ span, depth, isLoopCut }: Row, criticalNs: number | undefined): string {
  const indent = '  '.repeat(Math.min(depth, DEEPEST_INDENT)) + (depth > DEEPEST_INDENT ? `(depth ${depth}) ` : '');
  if (!span) return `${indent}(a parent that has not arrived)`;
  return row(
    `${indent}${criticalNs === undefined ? '-' : '*'} ${clip(span.service, 60)}: ${clip(span.name)}`,
    `+${durationText(span.offsetNs)}`,
    durationText(span.durationNs),
    Boolean(criticalNs) && `critical ${durationText(criticalNs ?? 0)}`,
    span.status === 'error' && `ERROR ${clip(span.failure ?? '', 200)}`.trim(),
    span.timeProblem,
    isLoopCut && 'its parents form a loop',
    `key=${span.key}`,
  );
}

function mostTellingFirst(rows: Row[], critical: Map<Row, number>): Row[] {
  const length = ({ span }: Row): number => span?.durationNs ?? 0;
  const ranked = rows.toSorted((a, b) => (critical.get(b) ?? -1) - (critical.get(a) ?? -1) || length(b) - length(a));
  return [...ranked.filter(({ span }) => span?.status === 'error').slice(0, FIRST_FAILURES), ...ranked];
}

/** Takes rows until the limit or the budget is reached, each with its nearest ancestors, which give it its place. */
function chooseRows(ranked: Row[], limit: number, textOf: (row: Row) => string): Row[] {
  const chosen = new Set<Row>();
  let size = 0;
  for (const wanted of ranked) {
    let next: Row | undefined = wanted;
    for (let steps = 0; next && !chosen.has(next) && steps <= DEEPEST_INDENT; steps++, next = next.parent) {
      size += textOf(next).length + 1;
      if (size > ROW_BUDGET || chosen.size === limit) return [...chosen];
      chosen.add(next);
    }
  }
  return [...chosen];
}

export const getTrace = defineTool({
  name: 'get_trace',
  description: 'Gives a trace as a tree of spans, with its critical path: the work that decided how long it took.',
  input: sessionInput.extend({
    traceId: z.string().regex(/^[0-9a-fA-F]{1,32}$/, 'expected 32 hex digits'),
    limit: z.int().min(1).max(250).default(80).describe('The most spans to show.'),
  }),
  async answer(api, { traceId, limit }) {
    const trace = await api.call('GET /api/traces/{traceId}', { params: { traceId } });
    const rows = buildSpanTree(trace.spans);
    const path = criticalPath(rows);
    const laterNs = backgroundNs(path, trace.durationNs);
    const critical = new Map(Array.from(path, ([onPath, stretches]) => [onPath, totalLength(stretches)]));
    const textOf = (each: Row): string => rowText(each, critical.get(each));
    const shown = chooseRows(mostTellingFirst(rows, critical), limit, textOf).sort((a, b) => a.index - b.index);
    const failures = (among: Row[]): number => among.filter(({ span }) => span?.status === 'error').length;
    const hiddenCriticalNs = [...critical].reduce((sum, [each, nanos]) => sum + (shown.includes(each) ? 0 : nanos), 0);
    const advice = `They hold ${failures(rows) - failures(shown)} errors and ${durationText(hiddenCriticalNs)} of the critical path.`;
    return lines(
      row(
        `Trace ${trace.traceId}`,
        timeText(trace.startTime),
        durationText(trace.durationNs),
        `${failures(rows)} errors`,
        laterNs > 0 && `the last ${durationText(laterNs)} is background work that nothing waited for`,
      ),
      'Each row: service: name | start | duration. * is on the critical path, and "critical" is its own time there.',
      listing({ noun: 'rows', rows: shown.map(textOf), total: rows.length, advice }),
    );
  },
});
