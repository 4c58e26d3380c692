/** What differs between installs and systems, and what the build and the packaging decide. */
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { mcpConfig } from '../../electron/cli/launch/this-install';
import type { Install } from '../../electron/cli/launch/this-install';
import { installShellCommand, shellCommand, whyNotLinkable } from '../../electron/desktop/shell-command';
import { defaultDataDir } from '../../electron/engine/options';
import { signingFor } from '../../scripts/package/signing.mjs';
import { retireChunks } from '../../scripts/retire-chunks.mjs';
import { tempFolder } from '../support/engine';

const SCRIPT = 'app.asar.unpacked/dist/electron/cli.js';
const packaged = (platform: NodeJS.Platform, executable: string, resources: string, env = {}): Install => ({
  platform,
  executable,
  isElectron: true,
  script: platform === 'win32' ? `${resources}\\${SCRIPT.replaceAll('/', '\\')}` : `${resources}/${SCRIPT}`,
  env,
});
const macIn = (folder: string) =>
  packaged('darwin', `${folder}/Spanlight.app/Contents/MacOS/Spanlight`, `${folder}/Spanlight.app/Contents/Resources`);
const linuxIn = (folder: string, env = {}) => packaged('linux', `${folder}/spanlight-app`, `${folder}/resources`, env);
const IMAGE = { APPDIR: '/tmp/.mount_1', APPIMAGE: '/apps/some.AppImage' };

test.each([
  ['an AppImage', linuxIn('/tmp/.mount_1', IMAGE), { command: '/apps/some.AppImage', args: ['mcp'] }],
  [
    "a deb, from another AppImage's terminal",
    linuxIn('/opt/Spanlight', IMAGE),
    { command: '/opt/Spanlight/spanlight', args: ['mcp'] },
  ],
  [
    'macOS',
    macIn('/Applications'),
    {
      command: '/Applications/Spanlight.app/Contents/MacOS/Spanlight',
      args: [`/Applications/Spanlight.app/Contents/Resources/${SCRIPT}`, 'mcp'],
      env: { ELECTRON_RUN_AS_NODE: '1' },
    },
  ],
])('the MCP config of %s', (_, install, server) => {
  expect(JSON.parse(mcpConfig(install, defaultDataDir()))).toEqual({ mcpServers: { spanlight: server } });
});

test("on Windows, the command is a script on the default PATH that does not spell out the user's name", () => {
  const local = 'C:\\Users\\Zoë\\AppData\\Local';
  const folder = `${local}\\Programs\\100%`;
  const install = packaged('win32', `${folder}\\Spanlight.exe`, `${folder}\\resources`, { LOCALAPPDATA: local });
  const { path, script } = shellCommand(install, 'C:\\Users\\Zoë');
  expect(path).toBe(`${local}\\Microsoft\\WindowsApps\\spanlight.cmd`);
  expect(script).toContain('set ELECTRON_RUN_AS_NODE=1\r\n"%LOCALAPPDATA%\\Programs\\100%%\\Spanlight.exe" "%LOCAL');
  expect(script).not.toContain('Zoë');
});

test('macOS gives no command for an app that has not been moved out of its download', () => {
  const folders = [
    '/Volumes/Spanlight 0.1.0-arm64',
    '/private/var/T/AppTranslocation/1/d',
    '/Applications',
    '/Volumes/Work',
  ];
  expect(folders.map((folder) => whyNotLinkable(macIn(folder)) !== undefined)).toEqual([true, true, false, false]);
});

test("the command replaces its own script, but not another install's", async () => {
  const home = await tempFolder();
  const path = join(home, '.local/bin/spanlight');
  expect(await installShellCommand(linuxIn('/old'), home)).toContain('to your PATH');
  expect(await installShellCommand(linuxIn("/it's new", { PATH: join(home, '.local/bin') }), home)).not.toContain(
    'PATH',
  );
  expect(await readFile(path, 'utf8')).toContain(`exec '/it'\\''s new/spanlight' "$@"`);
  await writeFile(path, '#!/usr/bin/env node');
  await expect(installShellCommand(linuxIn('/old'), home)).rejects.toThrow('from another install');
  expect(await readFile(path, 'utf8')).toBe('#!/usr/bin/env node');
});

test('macOS is signed ad hoc, unless there is a certificate', async () => {
  const { mac } = parse(await readFile(join(import.meta.dirname, '../../electron-builder.yml'), 'utf8'));
  const without = signingFor({ CSC_LINK: '', APPLE_ID: 'id' });
  expect({ ...mac, ...without.mac }).toMatchObject({ identity: '-', notarize: false });
  expect(without.env).toEqual({ APPLE_ID: 'id', CSC_FOR_PULL_REQUEST: 'true' });
  const withOne = signingFor({ CSC_LINK: 'certificate.p12', APPLE_ID: '' });
  expect({ ...mac, ...withOne.mac }).toMatchObject({ identity: '', notarize: true });
  expect(withOne.env).toEqual({ CSC_LINK: 'certificate.p12' });
});

test("a build leaves an earlier build's chunks for two weeks from the day that it replaces them", async () => {
  const folder = join(await tempFolder(), 'dist');
  await mkdir(folder);
  for (const name of ['old.js', 'new.js']) await writeFile(join(folder, name), '');
  const buildOn = async (day: number, written: string) => {
    retireChunks(folder, [`dist/${written}`], Date.now() + day * 86_400_000);
    return (await readdir(folder)).filter((name) => name.endsWith('.js')).sort();
  };
  expect(await buildOn(100, 'new.js')).toEqual(['new.js', 'old.js']);
  expect(await buildOn(113, 'new.js')).toEqual(['new.js', 'old.js']);
  expect(await buildOn(115, 'new.js')).toEqual(['new.js']);
});
