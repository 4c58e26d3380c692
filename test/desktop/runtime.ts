/** Builds the stand-in into an executable named `electron`, and drives an app that runs under it. */
import { readFileSync } from 'node:fs';
import { rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, vi } from 'vitest';
import { findInstance } from '../../electron/engine/instance-file';
import { shellWord } from '../../electron/shared/shell-word';
import { Client } from '../support/client';
import { tempFolder } from '../support/engine';
import { spawnCli } from '../support/product';
import type { Action, Observation } from './stand-in/messages';

export const WAIT = { timeout: 40_000 };
export const FREE_PORTS = ['--ui-port', '0', '--grpc-port', '0', '--http-port', '0'];

/** The executable can be moved or renamed. `env` gives the launcher a display, and this runtime. */
export async function standInRuntime(node = process.execPath) {
  const folder = await tempFolder();
  const entryPoints = ['boot', 'electron', 'identity'].map((name) => join(import.meta.dirname, `stand-in/${name}.ts`));
  const output = { outdir: folder, outExtension: { '.js': '.mjs' } };
  await build({ entryPoints, ...output, bundle: true, splitting: true, format: 'esm', platform: 'node' });
  const journal = join(folder, 'journal.jsonl');
  await writeFile(journal, '');
  const inFolder = (name: string) => shellWord(join(folder, name));
  const script = `#!/bin/sh
export STAND_IN_EXECUTABLE="$0" STAND_IN_VERSION=45.0.0 STAND_IN_JOURNAL=${shellWord(journal)}
[ -n "$ELECTRON_RUN_AS_NODE" ] || set -- ${inFolder('boot.mjs')} "$@"
exec ${shellWord(node)} --import ${inFolder('identity.mjs')} "$@"
`;
  await writeFile(join(folder, 'electron'), script, { mode: 0o755 });

  /** The values of all that was seen under that name, oldest first. */
  const seen = (what: string): any[] =>
    (readFileSync(journal, 'utf8').match(/.+\n/g) ?? [])
      .map((line): Observation => JSON.parse(line))
      .flatMap(({ saw, value }) => (saw === what ? [value] : []));
  onTestFinished(() => expect(seen('misuse')).toEqual([]));
  const display = { DISPLAY: ':99', SSH_CONNECTION: '', BROWSER: 'none' };
  const env = { ...display, ELECTRON_SKIP_BINARY_DOWNLOAD: '1', ELECTRON_OVERRIDE_DIST_PATH: folder };
  return { folder, script, seen, display, env };
}

interface AppOptions {
  args?: string[];
  env?: NodeJS.ProcessEnv;
  /** A program and its first arguments. Default: this checkout's `spanlight`. */
  launcher?: string[];
}

/** Starts the desktop app on a new data folder and free ports, and resolves once its engine answers. */
export async function startApp({ args = [], env, launcher }: AppOptions) {
  const dataDir = await tempFolder();
  const { child, output, exited } = spawnCli(['--data-dir', dataDir, ...FREE_PORTS, ...args], env, launcher);
  onTestFinished(async () => void (child.kill(), await exited));
  const instance = await vi.waitFor(
    async () => (await findInstance(dataDir)) ?? Promise.reject(new Error(`It has not started: ${output.stderr}`)),
    WAIT,
  );
  let actions = 0;
  return Object.assign(await Client.connect(instance.origin, instance.token), {
    dataDir,
    child,
    output,
    exited,
    pid: instance.pid,
    /** Runs `spanlight` again on the same folder, to its end. */
    run: (...words: string[]) => spawnCli(['--data-dir', dataDir, ...words], env, launcher).exited,
    async act(action: Action) {
      const file = join(dataDir, 'browser-profile/inbox', `test-${String(++actions).padStart(4, '0')}`);
      await writeFile(file, JSON.stringify(action));
      await rename(file, `${file}.json`);
    },
  });
}
