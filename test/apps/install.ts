/** Installs the apps into .cache/apps. */
import { createHash } from 'node:crypto';
import { cp, mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { glob } from 'tinyglobby';
import { run } from '../interop/programs';

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Runs `install` in an empty folder, unless it succeeded there with the same files. Gives the folder. */
async function cached(name: string, patterns: string[], install: (folder: string) => Promise<unknown>) {
  const folder = here(`../../.cache/apps/${name}`);
  // A Python environment can't be moved, so its place counts too.
  const hash = createHash('sha256').update(folder);
  for (const file of (await glob(patterns, { cwd: here('.') })).sort()) {
    hash.update(file).update(await readFile(here(file)));
  }
  const digest = hash.digest('hex');
  const stamp = join(folder, 'installed');
  if ((await readFile(stamp, 'utf8').catch(() => '')) === digest) return folder;
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder, { recursive: true });
  await install(folder);
  await writeFile(stamp, digest);
  return folder;
}

/** A copy of an npm project, with its packages. A change to its code alone installs nothing. */
export async function npmProject(name: string) {
  const folder = await cached(name, [`${name}/package*.json`], async (cwd) => {
    await cp(here(name), cwd, { recursive: true });
    await run(['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund'], { cwd });
  });
  await cp(here(name), folder, { recursive: true });
  return folder;
}

async function pythonEnvironment(cwd: string, list: string) {
  await run(['python3', '-m', 'venv', 'venv'], { cwd });
  await run([join(cwd, 'venv/bin/python'), '-m', 'pip', 'install', '--quiet', '--no-compile', '-r', here(list)]);
}

export async function installSpring() {
  const app = await cached('spring', ['spring/**'], async (cwd) => {
    await cp(here('spring'), cwd, { recursive: true });
    await run(['mvn', '-B', '-q', 'package'], { cwd });
  });
  return join(app, 'target/library.jar');
}

export async function installFastapi() {
  const list = 'fastapi/requirements.txt';
  const folder = await cached('fastapi', [list], (cwd) => pythonEnvironment(cwd, list));
  await cp(here('fastapi'), folder, { recursive: true });
  return { folder, bin: join(folder, 'venv/bin') };
}

/** An environment with no pip of its own, as uv makes them. Gives its folder. */
export async function installBarePython() {
  const list = 'bare/python/requirements.txt';
  const folder = await cached('bare-python', [list], async (cwd) => {
    await run(['python3', '-m', 'venv', '--without-pip', 'venv'], { cwd });
    await run(['python3', '-m', 'pip', '--python', 'venv/bin/python', 'install', '-q', '-r', here(list)], { cwd });
  });
  return join(folder, 'venv');
}

export async function installAssistants() {
  const list = 'models/python/requirements.txt';
  const [python, vercel] = await Promise.all([
    cached('models/python', [list], (cwd) => pythonEnvironment(cwd, list)),
    npmProject('models/vercel'),
  ]);
  return {
    python: [join(python, 'venv/bin/python'), here('models/python/assistant.py')],
    vercel: [process.execPath, join(vercel, 'assistant.js')],
  };
}

export async function installExpress() {
  return join(await npmProject('express'), 'server.js');
}

export async function installPage() {
  const folder = await npmProject('browser');
  const { outputFiles } = await build({
    entryPoints: [join(folder, 'page.js')],
    bundle: true,
    write: false,
    // Zone.js carries the context through promises, and can't see a native `await`.
    supported: { 'async-await': false },
  });
  return { html: await readFile(join(folder, 'index.html'), 'utf8'), script: outputFiles[0]!.text };
}
