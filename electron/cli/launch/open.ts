import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { findInstance, signInUrl } from '../../engine/instance-file';
import type { Instance } from '../../engine/instance-file';
import { surviveClosed } from '../../engine/standard-streams';
import { messageOf } from '../../shared/errors';
import { reportImport } from '../commands/import';
import { runningAppStatus } from '../connection/connection';
import type { EngineFlags } from '../flags/engine-flags';
import { printable } from '../output/terminal';
import { hasDisplay, obtainRuntime, thisMachine } from './electron-runtime';
import { openBrowser } from './open-browser';
import { importOpened, openedPath } from './opened-files';
import { runDesktop } from './run-desktop';
import { unappliedFlags } from './second-launch';
import { serve } from './serve';
import { isPackaged, thisInstall } from './this-install';

function complain(message: string): void {
  console.error(`spanlight: ${printable(message)}`);
  process.exitCode = 1;
}

async function showInBrowser(engine: Omit<Instance, 'pid'>, files: string[], isWaitedFor: boolean): Promise<void> {
  const url = new URL(signInUrl(engine));
  if (files.length > 0) {
    try {
      const imported = await importOpened(engine, files);
      await reportImport(imported);
      url.searchParams.set('session', imported.sessionId);
    } catch (error) {
      complain(messageOf(error));
    }
  }
  // A script that reads the output wants no browser. An installed app may have been started from its icon.
  const isWatched = process.stdout.isTTY || isPackaged(thisInstall());
  if (isWatched && hasDisplay(thisMachine())) await openBrowser(url.href, { isWaitedFor });
}

async function open(program: Command, files: string[]): Promise<void> {
  surviveClosed(process.stdout);
  const runtime = obtainRuntime(thisMachine(), console.log);
  const end = 'executable' in runtime ? await runDesktop(runtime.executable, process.argv.slice(2)) : runtime;
  if ('exitCode' in end) {
    process.exitCode = end.exitCode;
    return;
  }
  console.log(`${end.whyNot}, so Spanlight serves its UI to your browser.`);
  if (end.remedy) console.log(`\n${end.remedy}\n`);

  const flags = program.opts<EngineFlags>();
  const running = (await runningAppStatus(flags.dataDir)) && (await findInstance(flags.dataDir));
  if (!running) return serve({ ...flags, whenPortTaken: 'open' }, (info) => showInBrowser(info, files, false));
  console.log(`It is already running, at ${signInUrl(running)}`);
  const problem = unappliedFlags(program);
  if (problem) complain(problem);
  await showInBrowser(running, files, true);
}

export function addOpenCommand(program: Command): void {
  program
    .option('--no-sandbox', "open the window without Chromium's sandbox, where that can't start")
    .command('open', { isDefault: true })
    .description('open the desktop app, or serve its UI to a browser where that is not possible (the default)')
    .argument('[files...]', 'files or folders to import, as one session')
    .action((words: string[]) => {
      const missing = words.find((word) => !existsSync(openedPath(word)));
      if (missing === undefined) return open(program, words.map(openedPath));
      // As the default command, this one is also handed any mistyped name.
      const problem = /^[a-z-]+$/i.test(missing) ? `unknown command '${missing}'` : `there is no file ${missing}`;
      program.error(`error: ${printable(problem)}. See spanlight --help.`);
    });
}
