/** Runs the built product as a process of its own. Works under Vitest, Playwright and the benchmark. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Client } from './client';

export const CLI = fileURLToPath(new URL('../../dist/electron/cli.js', import.meta.url));

export function spawnCli(
  args: string[],
  env: NodeJS.ProcessEnv = {},
  [program, ...first]: string[] = [process.execPath, CLI],
) {
  const child = spawn(program!, [...first, ...args], { env: { ...process.env, SPANLIGHT_TOKEN: '', ...env } });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  const exited = once(child, 'close').then(([code]) => ({ code: code as number | null, ...output }));
  return { child, output, exited };
}

/** Runs a command to its end. */
export function runCli(args: string[], env: NodeJS.ProcessEnv = {}) {
  return spawnCli(args, env).exited;
}

export interface ProductOptions {
  /** Default: `serve`. An empty list is the bare `spanlight`. */
  command?: string[];
  /** After the defaults, so they win. */
  args?: string[];
  env?: NodeJS.ProcessEnv;
  /** Another copy of the product to run, such as an installed one: a program and its first arguments. */
  launcher?: [string, ...string[]];
  /** Default: a temporary folder that `stop` removes. */
  dataDir?: string;
}

export type Product = Awaited<ReturnType<typeof startProduct>>;

/** Starts it on free ports, and resolves once it has printed its URL. */
export async function startProduct({
  command = ['serve'],
  args = [],
  env,
  launcher,
  dataDir: given,
}: ProductOptions = {}) {
  const dataDir = given ?? (await mkdtemp(join(tmpdir(), 'spanlight-')));
  const ports = ['--ui-port', '0', '--grpc-port', '0', '--http-port', '0'];
  const { child, output, exited } = spawnCli([...command, '--data-dir', dataDir, ...ports, ...args], env, launcher);
  const uiUrl = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', () => {
      const url = /(http:\S+\?token=\S+)\s/.exec(output.stdout)?.[1];
      if (url) resolve(url);
    });
    void exited.then(({ code, stderr }) => reject(new Error(`Spanlight exited with ${code}: ${stderr}`)), reject);
  });
  const { origin, searchParams } = new URL(uiUrl);
  return Object.assign(await Client.connect(origin, searchParams.get('token')!), {
    uiUrl,
    dataDir,
    child,
    output,
    pid: child.pid!,
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      const result = await exited;
      if (!given) await rm(dataDir, { recursive: true, force: true });
      return result;
    },
  });
}
