import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decompress } from 'fzstd';
import { beforeEach, expect, test } from 'vitest';
import { decodeJson } from '../../../electron/otlp/json/codec';
import { decodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { startExporter } from '../../support/components';
import { batch, itemsOf, log } from '../../support/telemetry';

let folder: string;
let path: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'spanlight-file-'));
  path = join(folder, 'out.json');
  return () => rmSync(folder, { recursive: true });
});

const logOf = (body, resource = {}) => batch('logs', [log({ body })], resource);
const bodiesIn = (file) =>
  readFileSync(file, 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => itemsOf(decodeJson('logs', line))[0].body);

async function write(config, ...batches) {
  const { exporter } = await startExporter('file', { path, ...config });
  await Promise.all(batches.map((one) => exporter.export(one)));
  await exporter.shutdown();
}

test('writes a line of JSON for each request, in order, replacing the file unless told to append', async () => {
  const large = 'x'.repeat(100_000);
  await write({}, logOf('old'));
  await write({}, logOf('a\nb'), logOf(large), logOf(2n ** 63n - 1n));
  await write({ append: true }, logOf('more'));
  expect(bodiesIn(path)).toEqual(['a\nb', large, 2n ** 63n - 1n, 'more']);
});

test('proto puts a big-endian length before each message', async () => {
  await write({ format: 'proto' }, logOf('a'), logOf('bc'));
  const bytes = readFileSync(path);
  const second = 4 + bytes.readUInt32BE(0);
  expect(bytes.readUInt32BE(second)).toBe(bytes.length - second - 4);
  expect([bytes.subarray(4, second), bytes.subarray(second + 4)].map((one) => decodeProtobuf('logs', one))).toEqual([
    logOf('a'),
    logOf('bc'),
  ]);
});

test.each([
  ['10ms', ['a']],
  ['1h', []],
])('with flush_interval %s a running exporter has written %j', async (flush_interval, expected) => {
  const { exporter } = await startExporter('file', { path, flush_interval });
  await exporter.export(logOf('a'));
  await expect.poll(() => bodiesIn(path), { timeout: 30_000 }).toEqual(expected);
});

test('rotation keeps whole requests, the newest backups, and files that are not its own', async () => {
  writeFileSync(join(folder, 'out-notes.json'), '');
  const requests = [0, 1, 2, 3, 4, 5, 6].map((index) => logOf(String(index).padEnd(400_000)));
  await write({ rotation: { max_megabytes: 1, max_backups: 2 } }, ...requests);
  const files = readdirSync(folder).sort();
  expect(files[0]).toMatch(/^out-\d{4}-\d\d-\d\dT\d\d-\d\d-\d\d\.\d{3}\.json$/);
  expect(
    files.map((file) =>
      bodiesIn(join(folder, file))
        .map((body) => body[0])
        .join(''),
    ),
  ).toEqual(['23', '45', '', '6']);
});

test('rotation removes backups older than max_days', async () => {
  const old = join(folder, 'out-2020-01-01T00-00-00.000.json');
  writeFileSync(old, '');
  await write({ rotation: { max_megabytes: 1, max_days: 2 } }, logOf('x'.repeat(2 ** 20)), logOf('y'));
  expect(existsSync(old)).toBe(false);
  expect(readdirSync(folder)).toHaveLength(2);
});

test('group_by writes a file for each value, inside its folder, even past max_open_files', async () => {
  const config = {
    path: join(folder, 'by', '*.json'),
    group_by: { enabled: true, resource_attribute: 't', max_open_files: 1 },
  };
  await write(config, logOf('1', { t: 'a' }), logOf('2', { t: '../b' }), logOf('3', { t: 'a' }));
  expect(readdirSync(folder)).toEqual(['by']);
  expect(['a', 'b'].map((name) => bodiesIn(join(folder, 'by', `${name}.json`)))).toEqual([['1', '3'], ['2']]);
});

test('a missing folder fails the start, unless create_directory is set', async () => {
  path = join(folder, 'deep', 'out.json');
  await expect(write({})).rejects.toThrow(path);
  await write({ create_directory: true }, logOf('a'));
  expect(bodiesIn(path)).toEqual(['a']);
});

test('refuses append with rotation', async () => {
  await expect(write({ append: true, rotation: null })).rejects.toThrow('cannot be combined with rotation');
});

test('zstd compresses each request, and puts its length in front', async () => {
  await write({ compression: 'zstd' }, logOf('a'.repeat(5000)));
  const bytes = readFileSync(path);
  expect(bytes.readUInt32BE()).toBe(bytes.length - 4);
  expect(bytes.length).toBeLessThan(500);
  expect(itemsOf(decodeJson('logs', Buffer.from(decompress(bytes.subarray(4))).toString()))[0].body).toHaveLength(5000);
});
