import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { commandLineWords, parseLaunchFlags, requestOf } from '../../electron/desktop/launch-flags';
import { menuTemplate } from '../../electron/desktop/menu';
import { destinationOf, isPermitted, isRevealable } from '../../electron/desktop/policy';
import { recallSize, rememberSize } from '../../electron/desktop/window-size';

const APP = 'http://127.0.0.1:4319';

describe('what the page may do', () => {
  test.each([
    [`${APP}/logs?q=timeout`, 'app'],
    [`blob:${APP}/0b1c`, 'app'],
    ['http://127.0.0.1:43190/', 'system-browser'],
    [`${APP}@docs.example/`, 'system-browser'],
    ['https://docs.example/', 'system-browser'],
    ['vscode://file/home/me/my%20shop/pay.ts:12:9', 'editor'],
    ['cursor://file/C:/shop/pay.ts:12:1', 'editor'],
    ['windsurf://file/shop/pay.ts:12:1', 'editor'],
    ['zed://file/shop/pay.ts:12:1', 'editor'],
    ['idea://open?file=/shop/Pay.java&line=12', 'editor'],
    ['vscode://some.extension/install', 'nowhere'],
    ['vscode://file//server/share/pay.ts:1:1', 'nowhere'],
    ['idea://open?file=//server/share/Pay.java&line=1', 'nowhere'],
    ['other://file/shop/pay.ts:12:1', 'nowhere'],
    ['file:///tmp/notes.txt', 'nowhere'],
    ['javascript:void 0', 'nowhere'],
    ['not an address', 'nowhere'],
  ])('%s opens in: %s', (address, destination) => expect(destinationOf(address, APP)).toBe(destination));

  test('only the app may write to the clipboard and notify, and it may do nothing else', () => {
    expect(isPermitted('clipboard-sanitized-write', `${APP}/`, APP)).toBe(true);
    expect(isPermitted('clipboard-sanitized-write', 'https://docs.example/', APP)).toBe(false);
    expect(isPermitted('clipboard-read', APP, APP)).toBe(false);
    expect(isPermitted('media', APP, APP)).toBe(false);
    expect(isPermitted('notifications', APP, APP)).toBe(true);
    expect(isPermitted('notifications', 'https://docs.example/', APP)).toBe(false);
  });

  test('only local, absolute paths are revealed', () => {
    const local = resolve('export.jsonl');
    expect([local, 'export.jsonl', '//server/share', '\\\\server\\share', 7].filter(isRevealable)).toEqual([local]);
  });
});

describe('launch flags', () => {
  test.each([
    ['the launcher', ['electron', '/app', '--', '--ui-port', '0', '--config', 'a.yaml']],
    ['a packaged app', ['spanlight', '--ui-port=0', '--config', 'a.yaml']],
    ['a debugger', ['electron', '--inspect=0', '/app', '--ui-port', '0', '--lang=de', '--config=a.yaml']],
  ])('are read from %s', (_, argv) => expect(parseLaunchFlags(argv)).toMatchObject({ uiPort: 0, config: ['a.yaml'] }));

  test.each([
    ['mcp --data-dir d', 'mcp --data-dir d'],
    ['--no-sandbox --data-dir d traces', '--data-dir d traces'],
    ['exec -- server --ui-port x', 'exec -- server --ui-port x'],
    ['--help', '--help'],
    ['--confg a.yaml', '--confg a.yaml'],
    ['', undefined],
    ['--config mcp', undefined],
    ['--updated -psn_0_1 --inspect=0 --remote-debugging-port=0', undefined],
    ['/runs/a.json', undefined],
    ['--no-sandbox -- open logs', undefined],
  ])('of the packaged executable, "%s" goes to the command line as: %s', (given, words) => {
    expect(commandLineWords(['Spanlight', ...(given.match(/\S+/g) ?? [])])?.join(' ')).toBe(words);
  });

  test("files are told from the app's path and the flags' values", () => {
    const words = ['--', 'open', '--data-dir', 'data', 'a.json'];
    expect(requestOf(['electron', '/app', '--no-sandbox', ...words], false)).toEqual({ files: [resolve('a.json')] });
    expect(requestOf(['Spanlight', ...words], true)).toEqual({ files: [resolve('a.json')] });
  });

  test('name a faulty flag', () => {
    expect(() => parseLaunchFlags(['spanlight', '--ui-port', 'x'])).toThrow(/--ui-port.*0 to 65535/);
  });
});

describe('window size', () => {
  const LARGE_SCREEN = { width: 2560, height: 1400 };
  let dataDir;
  beforeEach(() => void (dataDir = mkdtempSync(join(tmpdir(), 'spanlight-window-'))));
  afterEach(() => rmSync(dataDir, { recursive: true }));

  test('is remembered, and shrinks to a smaller screen', () => {
    const size = { width: 2000, height: 700, isMaximized: true };
    rememberSize(dataDir, size);
    expect(recallSize(dataDir, LARGE_SCREEN)).toEqual(size);
    expect(recallSize(dataDir, { width: 1280, height: 800 })).toEqual({ ...size, width: 1280 });
  });

  test.each([undefined, '{"width":', '{"width":"wide"}'])('is the default when the file holds %s', (text) => {
    if (text) writeFileSync(join(dataDir, 'window.json'), text);
    expect(recallSize(dataDir, LARGE_SCREEN)).toEqual({ width: 1440, height: 900, isMaximized: false });
  });
});

describe.each(['darwin', 'win32', 'linux'] as const)('the menu on %s', (platform) => {
  const sent = [];
  const items = menuTemplate(platform, (command) => sent.push(command)).flatMap((menu): any => menu.submenu ?? menu);

  test('gives each shortcut one command', () => {
    const shortcuts = items.flatMap((item) => item.accelerator ?? []);
    expect(new Set(shortcuts).size).toBe(shortcuts.length);
    for (const key of ['2', 'F', 'S', 'O', ',']) items.find((item) => item.accelerator === `CmdOrCtrl+${key}`).click();
    expect(sent).toEqual([
      { type: 'go-to-view', view: 'logs' },
      { type: 'find' },
      { type: 'export' },
      { type: 'import' },
      { type: 'go-to-view', view: 'settings' },
    ]);
  });

  test('can copy, paste and quit', () => {
    const needed = ['copy', 'paste', 'quit'];
    expect(items.map((item) => item.role)).toEqual(expect.arrayContaining(needed));
  });
});
