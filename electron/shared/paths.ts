import { fileURLToPath } from 'node:url';

/** This file is two folders below the root both as source and when bundled into dist/electron. */
const root = new URL('../../', import.meta.url);

/** A file that ships with the app, by its path from the package's root. */
export function appPath(relativePath: string): string {
  return fileURLToPath(new URL(relativePath, root));
}

/** As `appPath`, but outside Electron's archive, from which a worker thread or another process can't load code. */
export function unpackedPath(relativePath: string): string {
  return appPath(relativePath).replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');
}
