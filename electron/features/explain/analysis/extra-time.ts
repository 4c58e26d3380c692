/** Where slow traces spend the time that others do not. Times on the critical path add up, where durations overlap. */
import { criticalPath } from '../../traces/analysis/critical-path';
import { totalLength } from '../../traces/analysis/span-timing';
import { buildSpanTree } from '../../traces/analysis/span-tree';
import { operationId } from '../../traces/analysis/trace-breakdown';
import type { SpanRow } from '../../traces/contract';
import type { ExtraTime } from '../contract';

const MOST_OPERATIONS = 5;
/** Of all the extra time. */
const LEAST_SHARE = 0.05;

export function extraTime(selected: SpanRow[][], rest: SpanRow[][]): ExtraTime[] {
  const operations = new Map<string, ExtraTime>();
  for (const [side, traces] of [['selected', selected] as const, ['rest', rest] as const]) {
    for (const spans of traces) {
      const rows = buildSpanTree(spans);
      const path = criticalPath(rows);
      for (const row of rows) {
        if (!row.span) continue;
        const { service, name } = row.span;
        const id = operationId(row.span);
        const sums = operations.get(id) ?? {
          service,
          name,
          extraNs: 0,
          selectedNs: 0,
          restNs: 0,
          selectedCalls: 0,
          restCalls: 0,
        };
        sums[`${side}Ns`] += totalLength(path.get(row));
        sums[`${side}Calls`]++;
        operations.set(id, sums);
      }
    }
  }
  const slower = Array.from(operations.values(), (sums) => {
    const [selectedNs, restNs] = [Math.round(sums.selectedNs / selected.length), Math.round(sums.restNs / rest.length)];
    const calls = { selectedCalls: sums.selectedCalls / selected.length, restCalls: sums.restCalls / rest.length };
    return { ...sums, ...calls, selectedNs, restNs, extraNs: selectedNs - restNs };
  }).filter(({ extraNs }) => extraNs > 0);
  const total = slower.reduce((sum, { extraNs }) => sum + extraNs, 0);
  return slower
    .sort((a, b) => b.extraNs - a.extraNs)
    .filter(({ extraNs }, rank) => rank === 0 || extraNs >= total * LEAST_SHARE)
    .slice(0, MOST_OPERATIONS);
}
