#!/usr/bin/env node
import { exitCleanlyWithoutTerminal, surviveClosed } from '../engine/standard-streams';
import { messageOf } from '../shared/errors';
import { printable } from './output/terminal';
import { createProgram } from './program';

surviveClosed(process.stderr);
exitCleanlyWithoutTerminal();

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(`spanlight: ${messageOf(error).split('\n').map(printable).join('\n')}`);
  process.exitCode = 1;
}
