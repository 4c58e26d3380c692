/** What the user asks for from outside: by starting Spanlight again, or by opening a file with it. */
import { randomUUID } from 'node:crypto';
import { app, dialog } from 'electron';
import { importOpened, openedName } from '../cli/launch/opened-files';
import type { EngineInfo } from '../engine/host';
import { messageOf } from '../shared/errors';
import { launchRequest } from './launch-flags';
import type { LaunchRequest } from './launch-flags';
import type { MainWindow } from './window';

/** macOS tells of files that are opened together one by one. */
const OPENED_TOGETHER_MS = 200;

/** Call it before the app is ready: macOS names the file that started the app only then. */
export function onLaunch(listener: (request: LaunchRequest) => void): void {
  app.on('second-instance', (_event, _argv, _folder, data) =>
    listener(launchRequest.safeParse(data).data ?? { files: [] }),
  );
  app.on('activate', () => listener({ files: [] }));
  const files: string[] = [];
  app.on('open-file', (event, path) => {
    event.preventDefault();
    if (files.push(path) === 1) setTimeout(() => listener({ files: files.splice(0) }), OPENED_TOGETHER_MS);
  });
}

export async function answerLaunch(
  { files, problem }: LaunchRequest,
  window: MainWindow,
  engine: EngineInfo,
): Promise<void> {
  const shown = window.show();
  if (problem)
    void dialog.showMessageBox(shown, { type: 'warning', message: 'The flags were not applied', detail: problem });
  if (files.length === 0) return;
  const id = randomUUID();
  window.tell({ type: 'import-began', id, subject: openedName(files) });
  const outcome = await importOpened(engine, files, id).then(
    (imported) => ({ imported }),
    (error: unknown) => ({ error: messageOf(error) }),
  );
  window.tell({ type: 'import-ended', id, ...outcome });
}
