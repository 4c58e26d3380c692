import { Eraser, Pause, Play } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { usePasteAnywhere } from '../features/search/pasted-trace';
import { SearchBox } from '../features/search/SearchBox';
import { TimeRangePicker } from '../features/search/TimeRangePicker';
import { TopBarExportMenu } from '../features/sessions/ExportMenu';
import { ClearSessionDialog } from '../features/sessions/SessionDialogs';
import { SessionPicker } from '../features/sessions/SessionPicker';
import { togglePause, useLive } from '../state/live';
import { useParam } from '../state/location';
import { Button, IconButton } from '../ui/controls/controls';
import { useShortcut } from '../ui/shortcuts';
import { ViewLink } from './ViewLink';
import { sectionOf, SECTIONS, type View } from './views';

function PauseButton(): ReactNode {
  const isPaused = useLive((live) => live.isPaused);
  useShortcut('p', 'Pause or resume live updates', togglePause);
  const paused = { icon: Play, children: 'Paused', title: 'Resume live updates' };
  const running = { icon: Pause, className: 'icon-only', title: 'Pause live updates; capture goes on' };
  return (
    <Button
      variant="ghost"
      aria-label="Pause live updates"
      aria-pressed={isPaused}
      onClick={togglePause}
      {...(isPaused ? paused : running)}
    />
  );
}

function ClearButton(): ReactNode {
  const [isAsking, setAsking] = useState(false);
  const isLive = useParam('session') === '';
  return (
    <>
      <IconButton icon={Eraser} label="Clear session" disabled={!isLive} onClick={() => setAsking(true)} />
      {isAsking && <ClearSessionDialog onClose={() => setAsking(false)} />}
    </>
  );
}

function Title({ view }: { view: View }): ReactNode {
  const views = SECTIONS.get(sectionOf(view)) ?? [];
  if (views.length < 2) return <h1>{view.label}</h1>;
  return (
    <nav className="view-tabs" aria-label={sectionOf(view)}>
      {views.map((each) => (
        <ViewLink key={each.id} view={each} isCurrent={each === view}>
          {each === view ? <h1>{each.label}</h1> : each.label}
        </ViewLink>
      ))}
    </nav>
  );
}

export function TopBar({ view }: { view: View }): ReactNode {
  usePasteAnywhere();
  return (
    <header className="top-bar">
      <Title view={view} />
      {view.searchHint === undefined ? <div className="spacer" /> : <SearchBox key={view.id} hint={view.searchHint} />}
      {(view.searchHint !== undefined || view.hasTimeRange) && <TimeRangePicker />}
      <div className="top-bar-actions">
        <PauseButton />
        <ClearButton />
        <TopBarExportMenu hasSearch={view.searchHint !== undefined} />
      </div>
      <SessionPicker />
    </header>
  );
}
