import { useMemo } from 'react';
import {
  foldTree,
  type FoldOptions,
  type FoldedTree,
  type Repeats,
} from '../../../../electron/features/traces/analysis/folding';
import { useParam } from '../../../state/location';
import { formatDuration } from '../../../ui/format';
import type { Folding, TraceTabProps } from '../trace-model';
import { ALL, useListParam } from '../trace-params';

export const useShowsWrappers = (): boolean => useParam('wrappers') === 'shown';

export const spreadText = ({ totalNs, minNs, medianNs, maxNs }: Repeats): string =>
  `${formatDuration(totalNs)} in all, from ${formatDuration(minNs)} to ${formatDuration(maxNs)} each, median ${formatDuration(medianNs)}`;

/** Found and selected spans have rows of their own. A selection that has one anyway costs no second folding. */
export function useFolding({ trace, selected, found }: Pick<TraceTabProps, 'trace' | 'selected' | 'found'>): Folding {
  const showsWrappers = useShowsWrappers();
  const unfolded = useListParam('unfold');
  const chosenId = useParam('span');
  const options = useMemo(
    (): FoldOptions => ({ showsWrappers, isUnfolded: (id) => unfolded.has(ALL) !== unfolded.has(id) }),
    [showsWrappers, unfolded],
  );
  const usual = useMemo(
    () => foldTree(trace.rows, trace.durationNs, { ...options, revealed: found }),
    [trace, options, found],
  );
  const hidden = selected?.id === chosenId && usual.rowOf[selected.index]?.id !== chosenId ? selected : undefined;
  const tree = useMemo(
    (): FoldedTree =>
      hidden ? foldTree(trace.rows, trace.durationNs, { ...options, revealed: [...(found ?? []), hidden] }) : usual,
    [trace, options, found, hidden, usual],
  );
  return useMemo(
    () => ({
      ...tree,
      chosen: selected && (tree.rows.find(({ id }) => id === chosenId) ?? tree.rowOf[selected.index]),
    }),
    [tree, selected, chosenId],
  );
}
