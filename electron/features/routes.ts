import type { Hono } from 'hono';
import { alertRoutes } from './alerts/routes';
import type { StoreContext } from './common/context';
import { compareRoutes } from './compare/routes';
import { conversationRoutes } from './conversation/routes';
import { exploreRoutes } from './explore/routes';
import { explainRoutes } from './explain/routes';
import { errorRoutes } from './errors/routes';
import { findingRoutes } from './findings/routes';
import { jaegerRoutes } from './jaeger-api/routes';
import { logRoutes } from './logs/routes';
import { metricRoutes } from './metrics/routes';
import { sessionPromqlRoutes } from './promql/over-session/routes';
import { promqlRoutes } from './promql/routes';
import { searchRoutes } from './search/routes';
import { serviceRoutes } from './services/routes';
import { sessionRoutes } from './sessions/routes';
import { settingsRoutes } from './settings/routes';
import { sourceRoutes } from './source/routes';
import { sqlRoutes } from './sql/routes';
import { traceRoutes } from './traces/routes';
import { transferRoutes } from './transfers/routes';

/** Those that need only the store, and so also answer while no engine runs. */
export const storeRoutes: ((context: StoreContext) => Hono)[] = [
  traceRoutes,
  conversationRoutes,
  sessionRoutes,
  settingsRoutes,
  sourceRoutes,
  transferRoutes,
  logRoutes,
  searchRoutes,
  metricRoutes,
  sessionPromqlRoutes,
  exploreRoutes,
  sqlRoutes,
  serviceRoutes,
  errorRoutes,
  findingRoutes,
  compareRoutes,
  explainRoutes,
  alertRoutes,
  jaegerRoutes,
  promqlRoutes,
];
