/** The menu's items that lead from the window to the command line. */
import { app, clipboard, dialog } from 'electron';
import { mcpConfig, thisInstall } from '../cli/launch/this-install';
import type { Install } from '../cli/launch/this-install';
import { messageOf } from '../shared/errors';
import type { Tools } from './menu';
import { installShellCommand, whyNotLinkable } from './shell-command';

async function report(done: string, failed: string, work: (install: Install) => Promise<string>): Promise<void> {
  const install = thisInstall();
  try {
    const obstacle = whyNotLinkable(install);
    if (obstacle) throw new Error(obstacle);
    await dialog.showMessageBox({ type: 'info', message: done, detail: await work(install) });
  } catch (error) {
    await dialog.showMessageBox({ type: 'error', message: failed, detail: messageOf(error) });
  }
}

export function createTools(dataDir: string): Tools {
  return {
    installCommand: () =>
      void report('The spanlight command is installed', 'The spanlight command was not installed', (install) =>
        installShellCommand(install, app.getPath('home')),
      ),
    copyMcpConfig: () =>
      void report('The MCP config is copied', 'The MCP config was not copied', async (install) => {
        await clipboard.writeText(mcpConfig(install, dataDir));
        return "Paste it into your coding agent's list of MCP servers.";
      }),
  };
}
