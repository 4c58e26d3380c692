import type { LogRow } from './contract';

/**
 * `GET /api/log-tail?after=KEY`: the records that arrived after that one, in order of arrival and with whole bodies.
 * Without `after`, the last ones to arrive.
 */
export interface LogTailResponse {
  /** Keys count within it, so start again from 0 when it changes. */
  sessionId: string;
  logs: LogRow[];
}
