/** What the command palette offers. */
import { Bookmark, ChartGantt, Download, Eraser, Plus, Search, Store, SunMoon, Upload, Zap } from 'lucide-react';
import { createElement } from 'react';
import { traceReferenceIn } from '../../electron/features/search/analysis/trace-reference';
import type { Signal } from '../../electron/otlp/model';
import { searchTerm } from '../../electron/store/search/syntax/terms';
import { ServiceDot } from '../features/common/values/ValueMenu';
import { openNamedTrace } from '../features/search/pasted-trace';
import { openSavedSearch } from '../features/search/SavedSearches';
import { chooseFiles } from '../features/sessions/ImportZone';
import { iconOf } from '../features/sessions/SessionPicker';
import { exportFile } from '../features/sessions/transfers';
import { THEMES } from '../features/settings/themes';
import { useLive } from '../state/live';
import { goTo, returnTo, useParam, useViewId } from '../state/location';
import { useApi } from '../state/queries';
import { useSavedSearches } from '../state/search-settings';
import { chooseSession, liveFirst, nameOf, useSessions } from '../state/sessions';
import { changeSettings } from '../state/settings';
import { formatBytes } from '../ui/format';
import { matchCommands, type Command } from '../ui/overlays/match-commands';
import { attempt } from '../ui/overlays/Toast';
import { useActiveShortcuts } from '../ui/shortcuts';
import { setDemoRunning } from './demo';
import { VIEWS } from './views';

export type SessionDialog = 'new-session' | 'clear-session';

/** The views are listed by name, and there is nothing to escape from. */
const UNLISTED_KEY = /^(?:[1-9,]|Escape)$/;

const inGroup = (group: string, commands: (Omit<Command, 'group'> | false)[]): Command[] =>
  commands.flatMap((command) => (command ? { ...command, group } : []));

const VIEW_COMMANDS = inGroup(
  'Views',
  VIEWS.map(({ id, label, section, icon }) => ({
    label,
    detail: section === label ? undefined : section,
    icon: createElement(icon),
    run: () => returnTo(id),
  })),
);

function useActions(ask: (dialog: SessionDialog) => void): Command[] {
  const session = useParam('session');
  const isDemoRunning = useLive(({ status }) => status?.demoRunning ?? false);
  const shortcuts = useActiveShortcuts().filter(({ key }) => !UNLISTED_KEY.test(key));
  return inGroup('Actions', [
    ...shortcuts.map(({ key, label, run }) => ({ label, shortcut: key, icon: <Zap />, run })),
    { label: 'New session…', icon: <Plus />, run: () => ask('new-session') },
    session === '' && { label: 'Clear the session…', icon: <Eraser />, run: () => ask('clear-session') },
    { label: 'Import a file…', icon: <Upload />, run: chooseFiles },
    { label: 'Export the session', icon: <Download />, run: () => exportFile('the session', { session }) },
    {
      label: isDemoRunning ? 'Stop the demo' : 'Start the demo',
      icon: <Store />,
      run: () => attempt(setDemoRunning(!isDemoRunning)),
    },
    ...THEMES.map(({ value, label }) => ({
      label: `Theme: ${label}`,
      icon: <SunMoon />,
      run: () => attempt(changeSettings({ theme: value })),
    })),
  ]);
}

/** The engine is given the longest word, since a session may have more services than one response lists. */
function useServicesOf(signal: Signal, text: string): [Signal, string[]] {
  const [word] = text.split(/\s+/).sort((a, b) => b.length - a.length);
  const params = { signal, key: 'service', text: word?.slice(0, 200) };
  return [signal, useApi('GET /api/search/values', { params, keepPrevious: true }).data?.completions ?? []];
}

/** Each opens in the current view if that has its records, and else in the first that does. */
function useServices(text: string): Command[] {
  const view = useViewId();
  const found = [useServicesOf('traces', text), useServicesOf('logs', text), useServicesOf('metrics', text)];
  const services = [...new Set(found.flatMap(([, names]) => names))].sort();
  return services.map((service) => {
    const signals = found.flatMap(([signal, names]) => (names.includes(service) ? signal : []));
    const signal = signals.find((each) => each === view) ?? signals[0] ?? 'traces';
    const run = (): void => goTo(signal, { q: searchTerm('service', '=', service) });
    return { group: 'Services', label: service, detail: signal, icon: <ServiceDot service={service} />, run };
  });
}

function useSessionCommands(): Command[] {
  return liveFirst(useSessions().data?.sessions ?? []).map((session) => ({
    group: 'Sessions',
    label: nameOf(session),
    detail: formatBytes(session.storedBytes),
    icon: createElement(iconOf(session)),
    run: () => chooseSession(session.isLive ? '' : session.id),
  }));
}

export function useCommands(typed: string, ask: (dialog: SessionDialog) => void): Command[] {
  const text = typed.trim();
  const viewId = useViewId();
  const saved = useSavedSearches().map((search) => ({
    label: search.name,
    detail: search.name === search.q ? search.view : `${search.view} · ${search.q}`,
    icon: <Bookmark />,
    run: () => openSavedSearch(search),
  }));
  const all = [
    ...VIEW_COMMANDS,
    ...useServices(text),
    ...inGroup('Saved searches', saved),
    ...useActions(ask),
    ...useSessionCommands(),
  ];
  const trace = traceReferenceIn(text);
  if (trace) {
    return [
      {
        group: 'Trace',
        label: 'Open the trace',
        detail: trace.traceId,
        icon: <ChartGantt />,
        run: () => void openNamedTrace(text),
      },
    ];
  }
  const searched = VIEWS.find(({ id, searchHint }) => id === viewId && searchHint) ?? VIEWS[0];
  const search = {
    label: `Search ${searched.label} for “${text}”`,
    icon: <Search />,
    run: () => goTo(searched.id, { q: text }),
  };
  return [...matchCommands(all, text), ...inGroup('Search', [text !== '' && search])];
}
