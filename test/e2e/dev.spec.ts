/** Runs `npm run dev` in a copy of the source, which the test is free to edit. */
import { existsSync } from 'node:fs';
import { cp, mkdtemp, readFile, realpath, rm, symlink, writeFile } from 'node:fs/promises';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, rowsOf, test } from './fixtures';

test.skip(process.platform === 'win32', 'Windows has no signal that stands for Ctrl-C');

test('npm run dev follows edits to the page and the engine, keeps the guard, and cleans up', async ({
  page,
  request,
}) => {
  test.slow();
  const root = await realpath(await mkdtemp(join(tmpdir(), 'spanlight-')));
  for (const path of ['electron', 'renderer', 'scripts', 'proto', 'resources', 'package.json', 'tsconfig.json']) {
    await cp(path, join(root, path), { recursive: true });
  }
  await symlink(await realpath('node_modules'), join(root, 'node_modules'));
  async function edit(path: string, from: RegExp, to: string) {
    const source = await readFile(join(root, path), 'utf8');
    expect(source).toMatch(from);
    await writeFile(join(root, path), source.replace(from, to));
  }

  const dev = spawn(process.execPath, ['scripts/dev/main.mjs'], { cwd: root });
  const exited = once(dev, 'close');
  let output = '';
  for (const stream of [dev.stdout, dev.stderr]) stream.on('data', (text) => (output += text));
  const patiently = { timeout: 90_000 };
  try {
    await expect.poll(() => output.includes('until Ctrl-C') || dev.exitCode !== null, patiently).toBe(true);
    expect(dev.exitCode, output).toBeNull();
    const urls = output.match(/http:\S+/g)!;
    expect(urls).toHaveLength(1);
    const { origin, searchParams } = new URL(urls[0]);
    const dataDir = /Data is in (.+) until/.exec(output)![1]!;

    await page.goto(urls[0]);
    const newest = rowsOf(page, 'Traces').first();
    const expectLiveTraces = async () => {
      await expect(newest).toBeVisible(patiently);
      await expect(newest).not.toHaveText((await newest.textContent())!);
    };
    await expectLiveTraces();
    expect(page.url()).not.toContain('token');

    await page.evaluate('window.isSamePage = true');
    await edit('renderer/app/StatusLine.tsx', /<\/footer>\n/, '<span>edited page</span></footer>\n');
    await expect(page.getByRole('contentinfo')).toContainText('edited page');

    const status = (headers: Record<string, string>) => request.get(`${origin}/api/status`, { headers });
    const authorization = `Bearer ${searchParams.get('token')}`;
    const elsewhere = 'http://localhost:3000';
    expect((await status({ authorization })).status()).toBe(200);
    expect((await status({})).status()).toBe(401);
    expect((await status({ authorization, origin: elsewhere })).status()).toBe(403);
    expect((await status({ authorization, host: 'rebound.example' })).status()).toBe(403);
    const source = await request.get(`${origin}/main.tsx`, { headers: { origin: elsewhere } });
    expect(source.headers()).not.toHaveProperty('access-control-allow-origin');
    expect((await request.get(`${origin}/@fs${dataDir}/instance.json`)).status()).toBe(403);

    const engineFile = 'electron/engine/engine.ts';
    await edit(engineFile, /version: VERSION/, 'version: ((');
    await expect.poll(() => output, patiently).toContain('left as it was');
    expect((await status({ authorization })).status()).toBe(200);
    await edit(engineFile, /version: \(\(/, "version: 'edited'");
    await expect.poll(() => output, patiently).toContain('has restarted');
    expect(await (await status({ authorization })).json()).toMatchObject({ version: 'edited' });
    await expectLiveTraces();
    expect(await page.evaluate('window.isSamePage')).toBe(true);

    const { pid } = JSON.parse(await readFile(join(dataDir, 'instance.json'), 'utf8'));
    dev.kill('SIGINT');
    expect(await exited).toEqual([0, null]);
    expect(() => process.kill(pid, 0)).toThrow('ESRCH');
    expect(existsSync(dataDir)).toBe(false);
  } finally {
    dev.kill();
    await exited;
    await rm(root, { recursive: true, force: true });
  }
});
