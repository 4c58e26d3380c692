import { Keyboard } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useMenuCommand } from '../api/desktop';
import { returnTo } from '../state/location';
import { useShortcut } from '../ui/shortcuts';
import { KeysDialog } from './KeysDialog';
import { PaletteButton } from './PaletteButton';
import { ViewLink } from './ViewLink';
import { sectionOf, SECTIONS, SETTINGS_VIEW, type View } from './views';

/** In the tooltip: beside the label, a digit reads as a count. */
const keyHint = (label: string, key: string): Record<string, string> => ({
  title: `${label} (press ${key})`,
  'aria-keyshortcuts': key,
});

function SectionLink({ view, shortcut, isCurrent }: { view: View; shortcut: string; isCurrent: boolean }): ReactNode {
  const label = sectionOf(view);
  useShortcut(shortcut, `Go to ${label}`, () => returnTo(view.id));
  return (
    <ViewLink
      view={view}
      isCurrent={isCurrent}
      className="sidebar-item"
      aria-label={label}
      {...keyHint(label, shortcut)}
    >
      <view.icon />
      <span>{label}</span>
    </ViewLink>
  );
}

export function Sidebar({ current }: { current: View }): ReactNode {
  const [showsKeys, setShowsKeys] = useState(false);
  const showKeys = (): void => setShowsKeys(true);
  useShortcut('?', 'List the keys', showKeys);
  useMenuCommand('show-shortcuts', showKeys);
  useMenuCommand('go-to-view', ({ view }) => returnTo(view));
  return (
    <nav className="sidebar" aria-label="Views">
      <div className="sidebar-brand">
        <img src="/logo.svg" alt="" width={22} height={22} />
        <span>Spanlight</span>
      </div>
      {[...SECTIONS.values()].map((views, index) => (
        <SectionLink
          key={views[0].id}
          view={views[0]}
          shortcut={String(index + 1)}
          isCurrent={views.includes(current)}
        />
      ))}
      <div className="spacer" />
      <PaletteButton />
      <button
        type="button"
        className="sidebar-item"
        aria-label="Shortcuts"
        {...keyHint('Shortcuts', '?')}
        onClick={showKeys}
      >
        <Keyboard />
        <span>Shortcuts</span>
      </button>
      <SectionLink view={SETTINGS_VIEW} shortcut="," isCurrent={current === SETTINGS_VIEW} />
      {showsKeys && <KeysDialog onClose={() => setShowsKeys(false)} />}
    </nav>
  );
}
