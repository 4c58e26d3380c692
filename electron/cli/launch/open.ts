import type { Command } from 'commander';
import { surviveClosed } from '../../engine/standard-streams';
import type { EngineFlags } from '../flags/engine-flags';
import { obtainRuntime, thisMachine } from './electron-runtime';
import { runDesktop } from './run-desktop';
import { serve } from './serve';

async function open(flags: EngineFlags): Promise<void> {
  surviveClosed(process.stdout);
  const runtime = obtainRuntime(thisMachine(), console.log);
  const end = 'executable' in runtime ? await runDesktop(runtime.executable, process.argv.slice(2)) : runtime;
  if ('exitCode' in end) {
    process.exitCode = end.exitCode;
    return;
  }
  console.log(`${end.whyNot}, so Spanlight serves its UI to your browser.`);
  await serve({ ...flags, whenPortTaken: 'open' });
}

export function addOpenCommand(program: Command): void {
  program
    .command('open', { isDefault: true })
    .description('open the desktop app, or serve its UI to a browser where that is not possible (the default)')
    .allowExcessArguments()
    .action((_options, command: Command) => {
      // As the default command, this one is also handed any mistyped name.
      if (command.args.length > 0) program.error(`error: unknown command '${command.args[0]}'. See spanlight --help.`);
      return open(command.optsWithGlobals());
    });
}
