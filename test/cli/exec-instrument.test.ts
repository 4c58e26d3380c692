/** What `--instrument` does without a download. test/apps/instrument.test.ts runs real apps through it. */
import { mkdir, readdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { detectLanguages } from '../../electron/cli/exec/instrument/detect';
import { instrumented } from '../../electron/cli/exec/instrument/instrument';
import { programsOf } from '../../electron/cli/exec/programs';
import { tempFolder } from '../support/engine';

type Files = Record<string, string>;

async function commandIn(line: string, files: Files = {}) {
  const cwd = await tempFolder();
  for (const [path, content] of Object.entries(files)) {
    await mkdir(dirname(join(cwd, path)), { recursive: true });
    await writeFile(join(cwd, path), content, { mode: 0o755 });
  }
  const [name = '', ...args] = line.split(' ');
  return { name, args, cwd, env: { PATH: join(cwd, 'bin') } };
}

async function instrument(line: string, files?: Files) {
  const [command, dataDir, said] = [await commandIn(line, files), await tempFolder(), [] as string[]];
  const run = async () => ({ result: await instrumented(command, dataDir, (text) => said.push(text)), said });
  return { command, dataDir, run, ...(await run()) };
}

const MAKEFILE = 'PY := python3\nrun: deps\n\t@$(PY) app.py\ndeps:\n\techo go\nweb:\n\tnode web.js\n';

test.each<[string, Files, string[]]>([
  ['node app.js', { 'requirements.txt': '' }, ['Node']],
  ['pnpm dev', {}, ['Node']],
  ['npm run api', { 'package.json': '{"scripts":{"api":"PORT=1 uvicorn main:app"}}' }, ['Node', 'Python']],
  ['npm start', { 'package.json': '{"scripts":{"start":"npm start"}}' }, ['Node']],
  ['uv run main.py', { 'package.json': '{}' }, ['Python']],
  ['.venv/bin/python3.12 -m shop', {}, ['Python']],
  ['C:\\shop\\venv\\Scripts\\python.exe app.py', {}, ['Python']],
  ['serve', { 'bin/serve': '#!/shop/venv/bin/python\n' }, ['Python']],
  ['./serve', { serve: '#!/usr/bin/env -S node --trace-warnings\n' }, ['Node']],
  ['env A=1 timeout 5 java -jar a.jar', {}, ['Java']],
  ['./mvnw spring-boot:run', { mvnw: '#!/bin/sh\npython3 -c 1' }, ['Java']],
  ['bash run.sh', { 'run.sh': '# node is not used\ncd api && exec gunicorn app:app' }, ['Python']],
  ['make', { Makefile: MAKEFILE }, ['Python']],
  ['make web', { Makefile: MAKEFILE }, ['Node']],
  ['just run', { 'build.gradle.kts': '' }, ['Java']],
  ['./shop', { shop: '\x7fELF', 'go.mod': '' }, ['Go']],
  ['cargo run', { 'package.json': '{}' }, ['Rust']],
  ['./shop', {}, []],
])('%s with %j is %j', async (line, files, expected) => {
  const command = await commandIn(line, files);
  expect(detectLanguages(programsOf(command), command.cwd).map(({ language }) => language.name)).toEqual(expected);
});

test.each<[string, Files, RegExp]>([
  ['go run .', {}, /Go\. Set up the SDK .*otelhttp/],
  ['cargo run', {}, /Rust\. Add the crates/],
  ['dotnet run', {}, /\.NET\. Add the packages/],
  ['docker compose up', {}, /containers\. Add the instrumentation to each image/],
  ['./shop', {}, /found no Node, Python or Java/],
  ['node -r @opentelemetry/auto-instrumentations-node/register a.js', {}, /Node app brings its own/],
  ['opentelemetry-instrument flask run', {}, /Python app brings its own/],
  ['java -javaagent:lib/opentelemetry-javaagent.jar -jar a.jar', {}, /Java app brings its own/],
  ['java -cp lib/* Shop', { 'lib/opentelemetry-sdk-1.50.0.jar': '' }, /Java app brings its own/],
  ['mvn spring-boot:run', { 'pom.xml': '<artifactId>opentelemetry-spring-boot-starter<' }, /Java app brings its own/],
])('%s is left as it is, with a reason', async (line, files, reason) => {
  const { command, result, said, dataDir } = await instrument(line, files);
  expect([result, said, await readdir(dataDir)]).toEqual([command, [expect.stringMatching(reason)], []]);
});

test.skipIf(process.platform === 'win32')('a failed install says why, keeps nothing, and is tried again', async () => {
  const npm = '#!/bin/sh\n: > "$3/half"\necho "npm error code ENOTFOUND" >&2\nexit 1';
  const { command, result, said, dataDir, run } = await instrument('node app.js', { 'bin/npm': npm });
  expect(result).toEqual(command);
  expect(said.join('\n')).toMatch(/^Installing [^]*ENOTFOUND\n.*needs npm and its registry.*runs without it\.$/);
  expect(await readdir(join(dataDir, 'instrumentation'))).toEqual([]);
  expect((await run()).said.filter((text) => text.startsWith('Installing'))).toHaveLength(2);
});

test('a missing installer is named', async () => {
  expect((await instrument('java Shop')).said).toContain(`Java can't be instrumented: There is no command "mvn".`);
});
