import { Keyboard } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useMenuCommand } from '../api/desktop';
import { returnTo } from '../state/location';
import { useShortcut } from '../ui/shortcuts';
import { KeysDialog } from './KeysDialog';
import { ViewLink } from './ViewLink';
import { sectionOf, SECTIONS, type View } from './views';

function SectionLink({ view, shortcut, isCurrent }: { view: View; shortcut: string; isCurrent: boolean }): ReactNode {
  const label = sectionOf(view);
  useShortcut(shortcut, `Go to ${label}`, () => returnTo(view.id));
  return (
    <ViewLink view={view} isCurrent={isCurrent} className="sidebar-item" aria-label={label} title={label}>
      <view.icon />
      <span>{label}</span>
      <kbd>{shortcut}</kbd>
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
      <button type="button" className="sidebar-item" aria-label="Shortcuts" onClick={showKeys}>
        <Keyboard />
        <span>Shortcuts</span>
        <kbd>?</kbd>
      </button>
      {showsKeys && <KeysDialog onClose={() => setShowsKeys(false)} />}
    </nav>
  );
}
