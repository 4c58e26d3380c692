import './shell.css';
import { Suspense, useEffect, type ReactNode } from 'react';
import { AlertNotifier } from '../features/alerts/AlertNotifier';
import { FormHost } from '../features/pipeline/forms/FormHost';
import { NoiseBar } from '../features/search/NoiseBar';
import { ImportZone } from '../features/sessions/ImportZone';
import { useIsSearchingSessions } from '../state/kept-view';
import { totalItems, useLive } from '../state/live';
import { useParam, useViewId } from '../state/location';
import { useSearchSettingsSettled } from '../state/search-settings';
import { useStoredTheme } from '../state/settings';
import { LoadingState } from '../ui/layout/states';
import { Toast } from '../ui/overlays/Toast';
import { sendRowKeyToList } from '../ui/shortcuts';
import { Banners } from './Banners';
import { ErrorBoundary } from './ErrorBoundary';
import { Sidebar } from './Sidebar';
import { StatusLine } from './StatusLine';
import { TopBar } from './TopBar';
import { VIEWS, type View } from './views';
import { Welcome } from './Welcome';

function Content({ view }: { view: View }): ReactNode {
  const isLiveSession = useParam('session') === '';
  const isEmpty = useLive(({ status }) => status && totalItems(status.counts) === 0);
  const isSettled = useSearchSettingsSettled(useLive(({ connection }) => connection === 'open'));
  const isSearching = useIsSearchingSessions();
  if (isEmpty === undefined || !isSettled || isSearching) return <LoadingState />;
  return (
    <ErrorBoundary key={view.id}>
      <Suspense fallback={<LoadingState />}>
        {view.needsData && isLiveSession && isEmpty ? <Welcome /> : <view.Component />}
      </Suspense>
    </ErrorBoundary>
  );
}

export function App(): ReactNode {
  useStoredTheme();
  const viewId = useViewId();
  const view = VIEWS.find(({ id }) => id === viewId) ?? VIEWS[0];
  useEffect(() => {
    document.title = `${view.label} · Spanlight`;
  }, [view]);
  useEffect(() => {
    addEventListener('keydown', sendRowKeyToList);
    return () => removeEventListener('keydown', sendRowKeyToList);
  }, []);
  return (
    <div className="shell">
      <Sidebar current={view} />
      <main className="sheet">
        <TopBar view={view} />
        <Banners view={view} />
        <NoiseBar />
        <div className="sheet-content">
          <Content view={view} />
        </div>
      </main>
      <StatusLine />
      <ImportZone />
      <FormHost />
      <AlertNotifier />
      <Toast />
    </div>
  );
}
