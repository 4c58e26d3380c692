import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { findRuntime, installerEnvironment, obtainRuntime } from '../../electron/cli/launch/electron-runtime';

const INSTALLS = `
  fs.mkdirSync(__dirname + '/dist');
  fs.writeFileSync(__dirname + '/dist/runtime', '');
  fs.writeFileSync(__dirname + '/path.txt', 'runtime');`;
const IS_OFFLINE = `console.error(new TypeError('fetch failed').stack); process.exit(1);`;

/** A machine whose `electron` package is a stand-in with the given installer, so that nothing is downloaded. */
function machineWith(installer, platform, env) {
  const packageDir = mkdtempSync(join(tmpdir(), 'spanlight-electron-'));
  onTestFinished(() => rmSync(packageDir, { recursive: true }));
  const preamble = `const fs = require('fs'); fs.writeFileSync(__dirname + '/ran', '');`;
  writeFileSync(join(packageDir, 'install.js'), preamble + installer);
  return { platform, env, packageDir };
}

const installerRan = (machine) => existsSync(join(machine.packageDir, 'ran'));

test.each([
  ['linux', {}, 'There is no display'],
  ['darwin', { SSH_CONNECTION: '::1 50000 ::1 22' }, 'There is no display'],
  ['linux', { DISPLAY: ':0', ELECTRON_SKIP_BINARY_DOWNLOAD: '1' }, "Electron's runtime is not installed"],
])('downloads nothing on %s with %j', (platform, env, whyNot) => {
  const machine = machineWith(INSTALLS, platform, env);
  expect(obtainRuntime(machine, () => {})).toEqual({ whyNot });
  expect(installerRan(machine)).toBe(false);
});

test.each([
  ['linux', { DISPLAY: ':0' }],
  ['linux', { WAYLAND_DISPLAY: 'wayland-0' }],
  ['darwin', {}],
  ['win32', {}],
])('downloads the runtime once on %s with %j', (platform, env) => {
  const machine = machineWith(INSTALLS, platform, env);
  const said = [];
  const executable = join(machine.packageDir, 'dist', 'runtime');
  expect(obtainRuntime(machine, (line) => said.push(line))).toEqual({ executable });
  expect(obtainRuntime(machine, (line) => said.push(line))).toEqual({ executable });
  expect(said).toHaveLength(1);
});

test('names the cause of a failed download', () => {
  expect(obtainRuntime(machineWith(IS_OFFLINE, 'darwin', {}), () => {})).toEqual({
    whyNot: "Electron's runtime could not be downloaded (TypeError: fetch failed)",
  });
});

test('does without the electron package', () => {
  expect(obtainRuntime({ platform: 'darwin', env: {}, packageDir: undefined }, () => {})).toHaveProperty('whyNot');
});

test('looking for the runtime never installs it', () => {
  const machine = machineWith(INSTALLS, 'darwin', {});
  expect(findRuntime(machine)).toHaveProperty('whyNot');
  expect(installerRan(machine)).toBe(false);
});

test.each([
  [
    { HTTPS_PROXY: 'http://127.0.0.1:1', NO_PROXY: 'mirror.test' },
    { https_proxy: 'http://127.0.0.1:1', no_proxy: 'mirror.test' },
  ],
  [{ http_proxy: '127.0.0.1:2' }, { https_proxy: 'http://127.0.0.1:2' }],
  [{ npm_config_https_proxy: 'http://127.0.0.1:3' }, { HTTPS_PROXY: 'http://127.0.0.1:3' }],
])('tells the installer to use the proxy in %j', (env, wanted) => {
  expect(installerEnvironment(env)).toMatchObject({ ELECTRON_GET_USE_PROXY: '1', ...wanted });
});

test('says how to get the runtime into a folder that root owns', () => {
  const machine = machineWith(`console.error('Error: EACCES: permission denied'); process.exit(1);`, 'darwin', {});
  expect(obtainRuntime(machine, () => {})).toHaveProperty('remedy', expect.stringMatching(/sudo node .*install\.js/));
});
