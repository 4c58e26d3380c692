import { chmod, readdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/engine';
import { CLI, startProduct } from '../support/product';
import { log, logs } from '../support/telemetry';

const QUEUE = 'yaml:{extensions: {file_storage: }, service: {extensions: [file_storage]}}';

async function openToOthers(dataDir: string) {
  const files = await readdir(dataDir, { recursive: true });
  const modes = await Promise.all(files.map(async (file) => (await stat(join(dataDir, file))).mode));
  return files.filter((_file, index) => modes[index]! & 0o077);
}

describe.skipIf(process.platform === 'win32')('in a folder that anyone can read, and with no umask', () => {
  const start = (dataDir: string) =>
    startProduct({
      dataDir,
      args: ['--config', 'resources/default-config.yaml', '--config', QUEUE],
      launcher: ['sh', '-c', 'umask 0; exec "$0" "$@"', process.execPath, CLI],
    });

  test("what is stored is its owner's alone, also what was there before", async () => {
    const dataDir = await tempFolder();
    await chmod(dataDir, 0o777);
    await writeFile(join(dataDir, 'settings.json'), '{"sizeCapMb": null}');
    const first = await start(dataDir);
    try {
      await first.send(logs([log()]));
      await first.call('POST', '/api/import', Buffer.from((await first.exportedLines()).join('\n')));
      expect(await openToOthers(dataDir)).toEqual([]);
    } finally {
      await first.stop('SIGKILL');
    }

    await writeFile(join(dataDir, 'notes.txt'), '');
    const files = await readdir(dataDir, { recursive: true });
    expect(files.join()).toMatch(/\.duckdb\.wal/);
    for (const file of files) await chmod(join(dataDir, file), 0o777);
    await (await start(dataDir)).stop();
    expect(await openToOthers(dataDir)).toEqual(['notes.txt']);
    expect((await stat(dataDir)).mode & 0o777).toBe(0o777);
  });
});
