/** The engine's side of a sandbox: it starts the process, copies out what that needs, and ends it. */
import { fork } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { setPriority } from 'node:os';
import { HTTPException } from 'hono/http-exception';
import pLimit from 'p-limit';
import { appPath } from '../../shared/paths';
import { isOutOfMemory } from '../../store/database/database';
import type { Database } from '../../store/database/database';
import { sql, TRUE } from '../../store/database/sql';
import type { Sql } from '../../store/database/sql';
import { oneCopyEach } from '../../store/search/distinct-spans';
import { MOST_MEMORY_MB } from './analysis/limits';
import type { SqlResponse } from './contract';
import { EXTRACT_NAMES, extractPath, extractQuery, largestBatchQuery } from './sandbox/extracts';
import type { ExtractName, Needs } from './sandbox/extracts';
import type { EngineMessage, Job, SandboxMessage } from './sandbox/messages';

/** A little below the engine's, so that ingest goes first. */
const PRIORITY = 5;

/** A copy holds a batch several times over, in memory that ingest needs too. */
const LARGEST_BATCH_BYTES = 48 * 2 ** 20;
const TOO_LARGE_TO_COPY =
  'These records are too large to read at once. Leave out the long columns, or narrow them with a search or a time range.';

/** Leaves one of the store's two read slots to the lists. */
const extractInTurn = pLimit(1);

export interface Reading {
  database: Database;
  /** Which records the views hold. */
  filters: Partial<Record<ExtractName, Sql>>;
  /** From `makeScratchFolder`. */
  folder: string;
  signal: AbortSignal;
}

async function extract({ database, filters, folder, signal }: Reading, needs: Needs): Promise<void> {
  signal.throwIfAborted();
  const spans = needs.spans && sql`${filters.spans ?? TRUE} AND ${await oneCopyEach(database)}`;
  const files = [];
  for (const name of EXTRACT_NAMES) {
    const columns = needs[name];
    if (!columns) continue;
    const where = { ...filters, spans }[name] ?? TRUE;
    const measure = largestBatchQuery(name, columns, where);
    const [largest] = measure ? await database.all<{ bytes: number | null }>(measure) : [];
    if ((largest?.bytes ?? 0) > LARGEST_BATCH_BYTES) throw new HTTPException(422, { message: TOO_LARGE_TO_COPY });
    files.push({ path: extractPath(folder, name), query: extractQuery(name, columns, where) });
  }
  await database.writeParquet(files, signal).catch((error: unknown) => {
    throw isOutOfMemory(error) ? new HTTPException(422, { message: TOO_LARGE_TO_COPY }) : error;
  });
}

function startProcess(folder: string): ChildProcess {
  const child = fork(appPath('dist/electron/sql-sandbox.js'), [folder], {
    execArgv: [`--max-old-space-size=${MOST_MEMORY_MB / 2}`],
    // Nothing else of the environment: NODE_OPTIONS could load an agent into it.
    env: {
      ELECTRON_RUN_AS_NODE: '1',
      SystemRoot: process.env.SystemRoot,
      LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH,
    },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  try {
    if (child.pid) setPriority(child.pid, PRIORITY);
  } catch {
    // The engine's own is lower already.
  }
  return child;
}

/** Rejects with the signal's reason when that aborts. Once it has settled, nothing writes to the folder any more. */
export async function runInSandbox(job: Job, reading: Reading): Promise<SqlResponse | undefined> {
  reading.signal.throwIfAborted();
  const child = startProcess(reading.folder);
  const send = (message: EngineMessage): void => void child.send(message, () => undefined);
  const gone = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
  const finished = new AbortController();
  let extracting: Promise<void> | undefined;
  try {
    return await new Promise((resolve, reject) => {
      reading.signal.addEventListener('abort', () => reject(reading.signal.reason as Error), finished);
      child.on('error', reject).on('close', (code, signal) => {
        const message = `The query's process ended early (${signal ?? `exit code ${code}`}). It may have run out of memory.`;
        reject(new HTTPException(422, { message }));
      });
      child.on('message', (message: SandboxMessage) => {
        if ('failure' in message) reject(new HTTPException(message.failure.status, message.failure));
        else if ('needs' in message) {
          const start = (): Promise<void> =>
            (extracting = extract({ ...reading, signal: finished.signal }, message.needs));
          extractInTurn(start).then(() => send('extracted'), reject);
        } else resolve(message.result);
      });
      send(job);
    });
  } finally {
    finished.abort();
    child.kill('SIGKILL');
    await Promise.allSettled([gone, extracting]);
  }
}
