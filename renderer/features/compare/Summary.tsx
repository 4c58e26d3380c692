import type { ReactNode } from 'react';
import { setParams, useParam } from '../../state/location';
import { Segmented } from '../../ui/controls/controls';

const LISTINGS = [
  { value: 'all', label: 'All' },
  { value: 'changes', label: 'Changes' },
];

export const useOnly = (): 'changes' | undefined => (useParam('only') === 'changes' ? 'changes' : undefined);

/** The line above a comparison, with the switch that hides what stayed the same. */
export function Summary({ children }: { children: ReactNode }): ReactNode {
  return (
    <div className="compare-summary">
      <div role="group" aria-label="Summary">
        {children}
      </div>
      <Segmented label="List" options={LISTINGS} value={useOnly() ?? 'all'} onChange={(only) => setParams({ only })} />
    </div>
  );
}
