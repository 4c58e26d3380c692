import { dirname, join } from 'node:path';
import { shellWord } from '../../shared/shell-word';

const WITHOUT = 'run Spanlight with --no-sandbox, which turns that protection off.';

/** What to do when Electron's last words say that Chromium's sandbox could not start. */
export function sandboxRemedy(stderr: string, executable: string): string | undefined {
  if (stderr.includes('Running as root without --no-sandbox')) {
    return `Chromium's sandbox does not run as root. For a window, use another user, or ${WITHOUT}`;
  }
  if (!/SUID sandbox helper binary|No usable sandbox|Failed to move to new namespace/.test(stderr)) return undefined;
  const helper = shellWord(join(dirname(executable), 'chrome-sandbox'));
  return [
    "Chromium's sandbox needs user namespaces, which this system restricts, as Ubuntu does from 24.04.",
    "For a window, set up the sandbox's helper once:",
    '',
    `  sudo chown root:root ${helper} && sudo chmod 4755 ${helper}`,
    '',
    `Or ${WITHOUT}`,
  ].join('\n');
}
