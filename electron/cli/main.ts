#!/usr/bin/env node
import { exitCleanlyWithoutTerminal, surviveClosed } from '../engine/standard-streams';
import { messageOf } from '../shared/errors';
import { printable } from './output/terminal';
import { createProgram } from './program';

surviveClosed(process.stderr);
exitCleanlyWithoutTerminal();

// An installed app runs this in Electron's Node. The variable would turn any Electron app that `exec` runs into Node too.
if ('electron' in process.versions) delete process.env.ELECTRON_RUN_AS_NODE;

try {
  // Left to itself under Electron, commander would take this script's path for an argument.
  await createProgram().parseAsync(process.argv, { from: 'node' });
} catch (error) {
  console.error(`spanlight: ${messageOf(error).split('\n').map(printable).join('\n')}`);
  process.exitCode = 1;
}
