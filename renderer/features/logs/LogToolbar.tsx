import { Pause, Radio } from 'lucide-react';
import type { ReactNode } from 'react';
import { searchTerm } from '../../../electron/store/search/syntax/terms';
import { togglePause, useLive } from '../../state/live';
import { setParams, useParam } from '../../state/location';
import { Button, Segmented } from '../../ui/controls/controls';
import { useShortcut } from '../../ui/shortcuts';
import { ColumnPicker } from '../common/KeyPicker';

const LEVELS = [
  { value: 'all', label: 'All' },
  { value: 'debug', label: 'Debug+' },
  { value: 'info', label: 'Info+' },
  { value: 'warn', label: 'Warn+' },
  { value: 'error', label: 'Error+' },
];

const GROUPINGS = [
  { value: 'lines', label: 'Lines' },
  { value: 'patterns', label: 'Patterns' },
];

const levelTerm = (level: string): string => searchTerm('severity', '>=', level);

export const useIsGrouped = (): boolean => useParam('show') === 'patterns';

/** Edits the search, so that the filter is also in the URL and can be passed to the command line. */
function SeverityFilter(): ReactNode {
  const q = ` ${useParam('q')} `;
  const level = LEVELS.find(({ value }) => q.includes(` ${levelTerm(value)} `))?.value ?? 'all';
  function choose(next: string): void {
    const rest = q.replace(` ${levelTerm(level)} `, ' ');
    setParams({ q: (next === 'all' ? rest : rest + levelTerm(next)).trim() });
  }
  return <Segmented label="Lowest severity" value={level} onChange={choose} options={LEVELS} />;
}

function FollowButton(): ReactNode {
  const isPaused = useLive((live) => live.isPaused);
  if (useParam('session') !== '') return null;
  return (
    <Button variant="ghost" icon={isPaused ? Pause : Radio} aria-pressed={!isPaused} onClick={togglePause}>
      Follow
    </Button>
  );
}

export function LogToolbar({ title }: { title: string }): ReactNode {
  const isGrouped = useIsGrouped();
  const toggleGrouping = (): void => setParams({ show: isGrouped ? '' : 'patterns', log: '', pattern: '' });
  useShortcut('g', 'Group logs into patterns, or list them', toggleGrouping);
  return (
    <>
      <h2 className="spacer truncate">{title}</h2>
      <Segmented label="Show" value={isGrouped ? 'patterns' : 'lines'} onChange={toggleGrouping} options={GROUPINGS} />
      <SeverityFilter />
      <FollowButton />
      {!isGrouped && <ColumnPicker signal="logs" />}
    </>
  );
}
