/** What every request to Prometheus's API runs within. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import pLimit from 'p-limit';
import type { Database } from '../../store/database/database';
import { sql } from '../../store/database/sql';
import { Budget } from './analysis/budget';
import { PromqlError } from './analysis/errors';
import { readFamilies } from './queries/families';
import type { Store } from './queries/point-groups';

const TIMEOUT_MS = 30_000;
/** Read and computed, in all. Each takes some ten bytes. */
const MAX_SAMPLES = 30_000_000;

/** A dashboard asks for all its panels at once. The rest wait, which bounds both memory and ingest's wait for its turn. */
const slot = pLimit(3);

/** Ends the work, waiting included, when its time is up or the signal says that nobody wants the answer. */
export async function withinLimits<Result>(
  database: Database,
  { timeout = TIMEOUT_MS, signal: caller }: { timeout?: number; signal?: AbortSignal },
  work: (store: Store) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const { signal } = controller;
  const allowed = Math.min(timeout, TIMEOUT_MS);
  const timer = setTimeout(
    () => controller.abort(new PromqlError('timeout', `query timed out after ${allowed / 1000}s`)),
    allowed,
  );
  const cancel = (): void => controller.abort(new PromqlError('canceled', 'query was canceled'));
  const ended = new Promise<never>((_, reject) =>
    signal.addEventListener('abort', () => reject(signal.reason as Error)),
  );
  if (caller?.aborted) cancel();
  caller?.addEventListener('abort', cancel);

  const done = slot(async () => {
    signal.throwIfAborted();
    const [newest] = await database.all<{ key: bigint | null }>(sql`SELECT max(key) AS key FROM points`);
    const families = await readFamilies(database);
    const budget = new Budget(MAX_SAMPLES, () => nextTurn().then(() => signal.throwIfAborted()));
    return work({ database, budget, signal, families, hadArrived: sql`key <= ${newest?.key ?? -1}` });
  });
  try {
    return await Promise.race([ended, done]);
  } finally {
    clearTimeout(timer);
    caller?.removeEventListener('abort', cancel);
  }
}
