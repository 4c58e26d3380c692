import type { Counts } from '../common/contract';

export interface SessionView {
  id: string;
  /** Absent until the user names the session. */
  name?: string;
  origin: 'capture' | 'import';
  isLive: boolean;
  createdAtMs: number;
  /** Absent for a session that a crash ended, until it has been opened. */
  counts?: Counts;
  storedBytes: number;
}

/** `GET /api/sessions`, newest first. */
export interface SessionsResponse {
  sessions: SessionView[];
}

/** `POST /api/sessions` starts a new live session, and `PATCH /api/sessions/{id}` names one. '' removes a name. */
export interface SessionRequest {
  name?: string;
}

/** What `POST /api/sessions` and `DELETE /api/sessions/{id}/data` answer: the new live session. */
export interface LiveSessionResponse {
  sessionId: string;
}
