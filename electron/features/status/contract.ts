import type { FiringAlert } from '../alerts/contract';
import type { Counts, NoticeView } from '../common/contract';
import type { EndpointView } from '../pipeline/contract';
import type { SessionView } from '../sessions/contract';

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

/** `GET /api/previous-session`: the newest past capture with data, or failing that the newest import. */
export interface PreviousSessionResponse {
  session?: Pick<SessionView, 'id' | 'name' | 'origin' | 'createdAtMs'> & { counts: Counts };
}

/** `PUT /api/endpoints/{id}` moves an endpoint to another port for this run. */
export interface MoveEndpointRequest {
  port: number;
}
