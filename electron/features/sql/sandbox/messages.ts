/** The engine sends a job, the sandbox says what it needs, the engine extracts that, and the sandbox answers. */
import type { ViewName } from '../analysis/views';
import type { SqlResponse } from '../contract';
import type { Needs } from './extracts';

export type Job = { sql: string; limit: number } | { view: ViewName; parquetPath: string };

export type EngineMessage = Job | 'extracted';

export interface Failure {
  message: string;
  status: 400 | 422;
}

/** An export has no result. */
export type SandboxMessage = { needs: Needs } | { result?: SqlResponse } | { failure: Failure };
