import {
  Bug,
  ChartGantt,
  ChartLine,
  GitCompareArrows,
  Group,
  History,
  Network,
  Play,
  ScrollText,
  Settings,
  SquareFunction,
  SquareTerminal,
  Stethoscope,
  Workflow,
  type LucideIcon,
} from 'lucide-react';
import { lazy, type ComponentType } from 'react';
import { groupBy } from '../../electron/shared/group-by';
import { AlertsIcon } from '../features/alerts/AlertsIcon';

export interface View {
  /** The first segment of its path. */
  id: string;
  label: string;
  icon: LucideIcon;
  /** Views of one section share an entry of the sidebar, and are tabs in the top bar. Default: the label. */
  section?: string;
  /** The search box's example. A view without one has no search and no time range. */
  searchHint?: string;
  /** Has the time range without a search. */
  hasTimeRange?: boolean;
  /** Until there is telemetry, the welcome screen stands in for it. */
  needsData?: boolean;
  Component: ComponentType;
}

/** At the sidebar's foot, apart from its entries. */
export const SETTINGS_VIEW: View = {
  id: 'settings',
  label: 'Settings',
  icon: Settings,
  Component: lazy(() => import('../features/settings/SettingsView')),
};

/** In the order of the sidebar. The first also answers to an unknown path. */
// prettier-ignore
export const VIEWS: [View, ...View[]] = [
  { id: 'traces', label: 'Traces', icon: ChartGantt, needsData: true, searchHint: 'service=cart status=error duration>100ms', Component: lazy(() => import('../features/traces/TracesView')) },
  { id: 'logs', label: 'Logs', icon: ScrollText, needsData: true, searchHint: 'service=cart severity>=warn timeout', Component: lazy(() => import('../features/logs/LogsView')) },
  { id: 'metrics', label: 'Metrics', icon: ChartLine, needsData: true, searchHint: 'service=cart http.route=/pay duration', Component: lazy(() => import('../features/metrics/MetricsView')) },
  { id: 'promql', label: 'PromQL', section: 'Metrics', icon: SquareFunction, needsData: true, hasTimeRange: true, Component: lazy(() => import('../features/promql/PromqlView')) },
  { id: 'explore', label: 'Explore', icon: Group, needsData: true, searchHint: 'service=cart kind=server', Component: lazy(() => import('../features/explore/ExploreView')) },
  { id: 'sql', label: 'SQL', section: 'Explore', icon: SquareTerminal, needsData: true, searchHint: 'service=cart', Component: lazy(() => import('../features/sql/SqlView')) },
  { id: 'services', label: 'Services', icon: Network, needsData: true, searchHint: 'service=cart status=error', Component: lazy(() => import('../features/services/ServicesView')) },
  { id: 'pipeline', label: 'Pipeline', icon: Workflow, Component: lazy(() => import('../features/pipeline/PipelineView')) },
  { id: 'replay', label: 'Replay', section: 'Pipeline', icon: Play, Component: lazy(() => import('../features/replay/ReplayView')) },
  { id: 'errors', label: 'Errors', section: 'Problems', icon: Bug, searchHint: 'service=cart http.route=/pay timeout', Component: lazy(() => import('../features/errors/ErrorsView')) },
  { id: 'findings', label: 'Findings', section: 'Problems', icon: Stethoscope, searchHint: 'service=cart', Component: lazy(() => import('../features/findings/FindingsView')) },
  { id: 'alerts', label: 'Alerts', icon: AlertsIcon, Component: lazy(() => import('../features/alerts/AlertsView')) },
  { id: 'sessions', label: 'Sessions', icon: History, Component: lazy(() => import('../features/sessions/SessionsView')) },
  { id: 'compare', label: 'Compare', section: 'Sessions', icon: GitCompareArrows, Component: lazy(() => import('../features/compare/CompareView')) },
  SETTINGS_VIEW,
];

export const sectionOf = ({ section, label }: View): string => section ?? label;

/** At most nine, so that each has a digit for its key. */
export const SECTIONS = groupBy(
  VIEWS.filter((view) => view !== SETTINGS_VIEW),
  sectionOf,
);
