import { join } from 'node:path';
import { app, ipcMain, session, shell } from 'electron';
import { REVEAL_CHANNEL } from './channels';
import { destinationOf, isPermitted, isRevealable } from './policy';

/** Sets what pages may ask of the system: permissions, downloads and the file manager. */
export function guardSession(appOrigin: string, onSaved: (path: string) => void): void {
  const { defaultSession } = session;
  // The spell checker would download its dictionaries.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.setSpellCheckerEnabled(false);
  defaultSession.setPermissionCheckHandler((_page, permission, origin) => isPermitted(permission, origin, appOrigin));
  defaultSession.setPermissionRequestHandler((_page, permission, answer, { requestingUrl }) =>
    answer(isPermitted(permission, requestingUrl, appOrigin)),
  );
  defaultSession.on('will-download', (event, item) => {
    if (destinationOf(item.getURL(), appOrigin) !== 'app') return event.preventDefault();
    item.setSaveDialogOptions({ title: 'Export', defaultPath: join(app.getPath('downloads'), item.getFilename()) });
    item.once('done', (_event, state) => state === 'completed' && onSaved(item.getSavePath()));
  });
  ipcMain.on(REVEAL_CHANNEL, ({ senderFrame }, path: unknown) => {
    if (senderFrame?.origin === appOrigin && isRevealable(path)) shell.showItemInFolder(path);
  });
}
