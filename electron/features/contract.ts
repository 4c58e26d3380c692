/** Every route of the API, and the types that its clients call it with. */
import type { z } from 'zod';
import { ALERT_ROUTES } from './alerts/contract';
import { COMPARE_ROUTES } from './compare/contract';
import { CONVERSATION_ROUTES } from './conversation/contract';
import { DEMO_ROUTES } from './demo/contract';
import { EXPLORE_ROUTES } from './explore/contract';
import { EXPLAIN_ROUTES } from './explain/contract';
import { ERROR_ROUTES } from './errors/contract';
import { FINDING_ROUTES } from './findings/contract';
import { JAEGER_ROUTES } from './jaeger-api/contract';
import { LISTENING_ROUTES } from './listening/contract';
import { LOG_ROUTES } from './logs/contract';
import { METRIC_ROUTES } from './metrics/contract';
import { PIPELINE_ROUTES } from './pipeline/contract';
import { PROMQL_ROUTES } from './promql/contract';
import { SESSION_PROMQL_ROUTES } from './promql/over-session/contract';
import { REPLAY_ROUTES } from './replay/contract';
import { SEARCH_ROUTES } from './search/contract';
import { SERVICE_ROUTES } from './services/contract';
import { SESSION_ROUTES } from './sessions/contract';
import { SETTINGS_ROUTES } from './settings/contract';
import { SOURCE_ROUTES } from './source/contract';
import { SQL_ROUTES } from './sql/contract';
import { SERVER_ROUTES, STATUS_ROUTES } from './status/contract';
import { TRACE_ROUTES } from './traces/contract';
import { TRANSFER_ROUTES } from './transfers/contract';

/** By the heading that they have in the OpenAPI document and the reference. */
export const ROUTE_GROUPS = {
  Traces: TRACE_ROUTES,
  'Model calls': CONVERSATION_ROUTES,
  Logs: LOG_ROUTES,
  Metrics: METRIC_ROUTES,
  PromQL: SESSION_PROMQL_ROUTES,
  Explore: EXPLORE_ROUTES,
  SQL: SQL_ROUTES,
  Services: SERVICE_ROUTES,
  Search: SEARCH_ROUTES,
  Errors: ERROR_ROUTES,
  Source: SOURCE_ROUTES,
  Findings: FINDING_ROUTES,
  Explain: EXPLAIN_ROUTES,
  Compare: COMPARE_ROUTES,
  Alerts: ALERT_ROUTES,
  Sessions: SESSION_ROUTES,
  Settings: SETTINGS_ROUTES,
  'Import and export': TRANSFER_ROUTES,
  Pipeline: PIPELINE_ROUTES,
  Replay: REPLAY_ROUTES,
  Status: STATUS_ROUTES,
  Listening: LISTENING_ROUTES,
  Demo: DEMO_ROUTES,
  Server: SERVER_ROUTES,
  'Jaeger query API': JAEGER_ROUTES,
  'Prometheus query API': PROMQL_ROUTES,
};

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type Api = Intersection<(typeof ROUTE_GROUPS)[keyof typeof ROUTE_GROUPS]>;

export type RouteName = keyof Api;
export type ReadRoute = Extract<RouteName, `GET ${string}`>;

export type PagedRoute = RoutesWith<{ params: { shape: { cursor: unknown } } }>;
export type UploadRoute = RoutesWith<{ uploads: unknown }>;
export type StreamRoute = RoutesWith<{ streams: unknown }>;

type RoutesWith<Shape> = { [Name in RouteName]: Api[Name] extends Shape ? Name : never }[RouteName];

export type ParamsOf<Name extends RouteName> = Api[Name] extends { params: infer Schema }
  ? z.input<Schema>
  : Record<string, never>;

export type BodyOf<Name extends RouteName> = Api[Name] extends { body: infer Schema } ? z.input<Schema> : undefined;

export type ResponseOf<Name extends RouteName> = Api[Name] extends { response: infer Schema }
  ? z.output<Schema>
  : undefined;

/** `params` and `body` are required where the route requires something of them. */
export type CallOf<Name extends RouteName> = (Record<never, never> extends ParamsOf<Name>
  ? { params?: ParamsOf<Name> }
  : { params: ParamsOf<Name> }) &
  (undefined extends BodyOf<Name> ? { body?: BodyOf<Name> } : { body: BodyOf<Name> });

/** For a function's last argument, which can be left out when it requires nothing. */
export type Optional<Argument> = Record<never, never> extends Argument ? [argument?: Argument] : [argument: Argument];
