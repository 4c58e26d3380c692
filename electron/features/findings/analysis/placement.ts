import { groupBy } from '../../../shared/group-by';
import { spansOf } from '../../traces/analysis/folding';
import type { FoldedRow } from '../../traces/analysis/folding';
import type { TraceFinding } from '../contract';

/** Gives the findings of a row of a trace's tree: those of the spans that it shows, counts or hides. */
export function findingsByRow(findings: readonly TraceFinding[]): (row: FoldedRow) => TraceFinding[] {
  const marks = findings.flatMap((finding) => finding.keys.map((key) => ({ key, finding })));
  const byKey = groupBy(marks, ({ key }) => key);
  return ({ members, wrappers }) => {
    if (byKey.size === 0) return [];
    const own = new Set(
      spansOf([...members, ...wrappers]).flatMap(({ key }) => byKey.get(key)?.map(({ finding }) => finding) ?? []),
    );
    return findings.filter((finding) => own.has(finding));
  };
}
