/** The imports and exports that this page started. They go on while the user moves between views. */
import { createStore, useStore } from 'zustand';
import type { ExportParams, ImportResponse, TransferView } from '../../../electron/features/transfers/contract';
import { importName } from '../../../electron/formats/files/names';
import { messageOf } from '../../../electron/shared/errors';
import { call, download, upload } from '../../api/client';
import { openSession, refreshSessions } from '../../state/sessions';
import { attempt } from '../../ui/overlays/Toast';
import { importBody } from './import-body';
import type { ImportSource } from './import-body';

const POLL_MS = 250;
const SUCCESS_SHOWN_MS = 6000;
const SAVED_SHOWN_MS = 12_000;
/** A browser can refuse a download, and the engine then never hears of it. */
const EXPORT_STARTS_WITHIN_MS = 30_000;

export interface Task {
  id: string;
  kind: 'import' | 'export' | 'replay';
  /** The file's name, or what is exported. */
  subject: string;
  cancel: () => void;
  progress?: TransferView;
  /** One of these three ends it. */
  imported?: ImportResponse;
  /** Where the desktop app wrote an export. */
  savedAt?: string;
  error?: string;
}

const store = createStore<{ tasks: Task[] }>(() => ({ tasks: [] }));

export const useTasks = (): Task[] => useStore(store, ({ tasks }) => tasks);

export const dismiss = (id: string): void =>
  store.setState({ tasks: store.getState().tasks.filter((task) => task.id !== id) });

function update(id: string, change: Partial<Task>): void {
  store.setState({ tasks: store.getState().tasks.map((task) => (task.id === id ? { ...task, ...change } : task)) });
}

const isRunning = (id: string): boolean =>
  store.getState().tasks.some((task) => task.id === id && !task.imported && task.error === undefined);

function add(
  kind: Task['kind'],
  subject: string,
  stop: (id: string) => void,
  id: string = crypto.randomUUID(),
): string {
  const cancel = (): void => {
    dismiss(id);
    stop(id);
  };
  store.setState({ tasks: [...store.getState().tasks, { id, kind, subject, cancel }] });
  return id;
}

/** Reports the engine's progress for as long as the task runs. */
async function watch(id: string, onProgress: (progress: TransferView | undefined) => void): Promise<void> {
  while (isRunning(id)) {
    const { transfers } = await call('GET /api/transfers');
    onProgress(transfers.find((transfer) => transfer.id === id));
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

async function showImported(id: string, imported: ImportResponse): Promise<void> {
  update(id, { imported });
  if (imported.problemCount === 0) setTimeout(() => dismiss(id), SUCCESS_SHOWN_MS);
  await refreshSessions();
  openSession(imported.sessionId, imported.counts);
}

async function runImport(id: string, name: string, sources: ImportSource[], signal: AbortSignal): Promise<void> {
  // The upload itself reports a lost connection.
  watch(id, (progress) => update(id, { progress })).catch(() => undefined);
  try {
    const { body, unopened } = await importBody(sources);
    const imported = await upload('POST /api/import', { params: { name, transfer: id }, body, signal });
    imported.problems.unshift(...unopened);
    imported.problemCount += unopened.length;
    await showImported(id, imported);
  } catch (error) {
    update(id, { error: messageOf(error) });
  }
}

let lastImport = Promise.resolve();

/** One session of them all. Imports run one at a time. */
export function importFiles(sources: ImportSource[]): void {
  if (sources.length === 0) return;
  const name = importName(sources.map((source) => source.name));
  const controller = new AbortController();
  const id = add('import', name, () => controller.abort());
  lastImport = lastImport.then(() => runImport(id, name, sources, controller.signal));
}

/** Shows a replay's progress until it ends. Gives nothing if the user cancels it. */
export async function trackReplay<Result>(
  subject: string,
  run: (transfer: string, signal: AbortSignal) => Promise<Result>,
): Promise<Result | undefined> {
  const controller = new AbortController();
  const id = add('replay', subject, () => controller.abort());
  watch(id, (progress) => update(id, { progress })).catch(() => undefined);
  try {
    return await run(id, controller.signal);
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    throw error;
  } finally {
    dismiss(id);
  }
}

const cancelTransfer = (id: string): void => attempt(call('DELETE /api/transfers/{id}', { params: { id } }));

/** The desktop app imports the files that it is opened with, and the page shows how that goes. */
export function followImport({ id, subject }: Pick<Task, 'id' | 'subject'>): void {
  add('import', subject, cancelTransfer, id);
  watch(id, (progress) => update(id, { progress })).catch(() => undefined);
}

export function endFollowedImport({ id, imported, error }: Pick<Task, 'id' | 'imported' | 'error'>): void {
  if (imported) attempt(showImported(id, imported));
  else update(id, { error });
}

export function showSaved({ path }: { path: string }): void {
  const id = add('export', path.split(/[\\/]/).at(-1) ?? path, () => undefined);
  update(id, { savedAt: path });
  setTimeout(() => dismiss(id), SAVED_SHOWN_MS);
}

export function exportFile(subject: string, params: ExportParams): void {
  const id = add('export', subject, cancelTransfer);
  const startedAt = Date.now();
  const follow = (): Promise<void> =>
    watch(id, (progress) => {
      if (progress?.state === 'running' || progress?.state === 'failed')
        update(id, { progress, error: progress.error });
      else if (progress || Date.now() - startedAt > EXPORT_STARTS_WITHIN_MS) dismiss(id);
    });
  download('GET /api/export', { ...params, transfer: id })
    .then(follow)
    .catch((error: unknown) => update(id, { error: messageOf(error) }));
}
