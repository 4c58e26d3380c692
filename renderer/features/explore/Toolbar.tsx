import { Sheet } from 'lucide-react';
import type { ReactNode } from 'react';
import { NO_RECORD } from '../../state/key-lists';
import { currentParams, setParams, useParam } from '../../state/location';
import { resolveTimeRange, useTimeRange } from '../../state/search';
import type { SearchParams } from '../../../electron/features/common/contract';
import { IconButton, Segmented } from '../../ui/controls/controls';
import { useShortcut } from '../../ui/shortcuts';
import { attempt } from '../../ui/overlays/Toast';
import { chooseSubject, subjectOf, SUBJECTS, type Grouping } from './question';

const SHOWS = [
  { value: 'groups', label: 'Groups' },
  { value: 'list', label: 'List' },
];

export const useIsListing = (): boolean => useParam('show') === 'list';

/** What is explored, and how. `children` are the actions on the result. */
export function Toolbar({ grouping, children }: { grouping: Grouping; children: ReactNode }): ReactNode {
  const isListing = useIsListing();
  const toggle = (): void => setParams({ show: isListing ? '' : 'list', group: '', ...NO_RECORD });
  useShortcut('g', 'Group the records, or list them', toggle);
  return (
    <>
      <Segmented label="Explore" value={subjectOf(grouping)} options={SUBJECTS} onChange={chooseSubject} />
      <span className="spacer" />
      <Segmented label="Show" value={isListing ? 'list' : 'groups'} options={SHOWS} onChange={toggle} />
      {children}
    </>
  );
}

/** `onSave` gets the top bar's session, search and time range. */
export function CsvButton({ onSave }: { onSave: (search: SearchParams) => Promise<void> }): ReactNode {
  const range = useTimeRange();
  function save(): void {
    const { session, q } = currentParams();
    attempt(onSave({ session, q, ...resolveTimeRange(range) }));
  }
  return <IconButton icon={Sheet} label="Save as CSV" onClick={save} />;
}
