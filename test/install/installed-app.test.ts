/** An app from a real installer, in real Electron. `SPANLIGHT_APP` names its executable, as the Desktop workflow does. */
import { expect, test } from 'vitest';
import { startApp } from '../desktop/runtime';
import { expectCommandLine } from './command-line';

const executable = process.env.SPANLIGHT_APP;

test.runIf(executable)('the installed app starts, takes a span and answers commands', async () => {
  const app = await startApp({ launcher: [executable!] });
  await expectCommandLine(app);
  expect(app.child.exitCode).toBeNull();
});
