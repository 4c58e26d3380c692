import { Keyboard } from 'lucide-react';
import { useState, type MouseEvent, type ReactNode } from 'react';
import { useMenuCommand } from '../api/desktop';
import { returnTo } from '../state/location';
import { useShortcut } from '../ui/shortcuts';
import { KeysDialog } from './KeysDialog';
import { VIEWS, type View } from './views';

function RailLink({ view, shortcut, isCurrent }: { view: View; shortcut: string; isCurrent: boolean }): ReactNode {
  useShortcut(shortcut, `Go to ${view.label}`, () => returnTo(view.id));
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    returnTo(view.id);
  }
  return (
    <a
      className="rail-item"
      href={`/${view.id}`}
      aria-label={view.label}
      title={view.label}
      aria-current={isCurrent ? 'page' : undefined}
      onClick={follow}
    >
      <view.icon />
      <span>{view.label}</span>
      <kbd>{shortcut}</kbd>
    </a>
  );
}

export function Rail({ current }: { current: View }): ReactNode {
  const [showsKeys, setShowsKeys] = useState(false);
  const showKeys = (): void => setShowsKeys(true);
  useShortcut('?', 'List the keys', showKeys);
  useMenuCommand('show-shortcuts', showKeys);
  useMenuCommand('go-to-view', ({ view }) => returnTo(view));
  return (
    <nav className="rail" aria-label="Views">
      <div className="rail-brand">
        <img src="/logo.svg" alt="" width={22} height={22} />
        <span>Spanlight</span>
      </div>
      {VIEWS.map((view, index) => (
        <RailLink key={view.id} view={view} shortcut={String(index + 1)} isCurrent={view === current} />
      ))}
      <div className="spacer" />
      <button type="button" className="rail-item" aria-label="Shortcuts" onClick={showKeys}>
        <Keyboard />
        <span>Shortcuts</span>
        <kbd>?</kbd>
      </button>
      {showsKeys && <KeysDialog onClose={() => setShowsKeys(false)} />}
    </nav>
  );
}
