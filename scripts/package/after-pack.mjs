// electron-builder runs this once it has laid out the app, and before it makes installers of that.
import { copyFile, chmod, rename } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * On Linux, the deb's /usr/bin link, the AppImage and the desktop entry all start the file named `spanlight`. Electron
 * can't start without a display and a sandbox, so that file is the command line, which starts Electron for the window.
 */
export default async function afterPack({ electronPlatformName, appOutDir }) {
  if (electronPlatformName !== 'linux') return;
  const entry = join(appOutDir, 'spanlight');
  await rename(entry, `${entry}-app`);
  await copyFile(new URL('linux-command.sh', import.meta.url), entry);
  await chmod(entry, 0o755);
}
