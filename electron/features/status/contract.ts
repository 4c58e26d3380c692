import type { FiringAlert } from '../alerts/contract';
import type { Counts } from '../common/contract';
import type { SessionView } from '../sessions/contract';

export interface EndpointView {
  /** Such as `otlp/grpc`: the component's id, then the protocol. */
  id: string;
  component: string;
  protocol: string;
  host: string;
  port: number;
  /** Whether clients must connect with TLS. */
  tls: boolean;
  /** Present when the endpoint is not listening. */
  failure?: { message: string; suggestedPort?: number };
}

/** Requests that a receiver turned down for one cause. */
export interface RefusalView {
  receiver: string;
  cause: string;
  /** The setting that the sender should change. */
  fix: string;
  /** The last sender's address and user agent. */
  from: string;
  /** The requests were taken, without what the cause names. */
  isPartial?: boolean;
  count: number;
  lastAtMs: number;
}

/** The id of the notice that shows while the data folder can't be written. */
export const DISK_NOTICE = 'disk';

/** Something that happened to the app itself, which the user should know of. */
export interface NoticeView {
  id: string;
  level: 'info' | 'warning' | 'error';
  message: string;
}

/** `GET /api/status`, and each event of `GET /api/live`, a server-sent event stream about the live session. */
export interface Status {
  sessionId: string;
  counts: Counts;
  storedBytes: number;
  /** Items stored in the live session, averaged over the last few seconds. */
  itemsPerSecond: number;
  endpoints: EndpointView[];
  refusals: RefusalView[];
  notices: NoticeView[];
  firingAlerts: FiringAlert[];
  demoRunning: boolean;
  version: string;
  /** When the engine started. It tells a restart from a clear or a new session. */
  startedAtMs: number;
}

/** With `heartbeat=true`, `GET /api/live` also sends a `heartbeat` event after each silence of this length. */
export const HEARTBEAT_MS = 2000;

/** `GET /api/previous-session`: the newest past capture with data, or failing that the newest import. */
export interface PreviousSessionAnswer {
  session?: Pick<SessionView, 'id' | 'name' | 'origin' | 'createdAtMs'> & { counts: Counts };
}

/** `PUT /api/endpoints/{id}` moves an endpoint to another port for this run. */
export interface MoveEndpointRequest {
  port: number;
}

/** `PUT /api/demo` starts or stops the demo shop's traffic. */
export interface DemoRequest {
  running: boolean;
}
