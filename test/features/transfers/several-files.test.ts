import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { formFiles } from '../../../electron/formats/files/multipart';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { tempFolder, testEngine } from '../../support/engine';
import { input, inputPath, prefixed, read } from '../../support/import';
import { runCli } from '../../support/product';
import { flatten, itemsIn, log, logs, span, traces } from '../../support/telemetry';

/** A frame of one stored block, laid out by RFC 8878. */
function zstd(content: string | Uint8Array) {
  const header = Buffer.from('28b52ffd0058000000', 'hex');
  header.writeUIntLE((Buffer.byteLength(content) << 3) | 1, 6, 3);
  return Buffer.concat([header, Buffer.from(content)]);
}

describe("the file exporter's zstd", () => {
  const batches = [traces([span()]), logs([log()]), traces([span(), span()])];

  test('as one stream', async () => {
    expect((await read(input('file-exporter-native.jsonl.zst'), undefined, 5)).names).toHaveLength(4);
  });

  test.each([
    ['JSON frames after their lengths', prefixed(...batches.map(encodeJson).map(zstd))],
    ['protobuf frames after their lengths', prefixed(...batches.map(encodeProtobuf).map(zstd))],
    ['a stream of protobuf requests', Buffer.concat(batches.map((batch) => zstd(prefixed(encodeProtobuf(batch)))))],
  ])('%s, whole and cut short', async (_form, content) => {
    const [whole, cut] = [await read(content, undefined, 5), await read(content.subarray(0, -9))];
    expect(whole.problems).toEqual([]);
    expect(flatten(whole.batches)).toEqual(flatten(batches));
    expect(flatten(cut.batches)).toEqual(flatten(batches.slice(0, 2)));
    expect(cut.problems).toEqual([{ place: 'the file', message: expect.stringContaining('cut short') }]);
  });
});

test("Aspire's zip gives its spans, and the log that is tied to one", async () => {
  const { batches, fileCount, problems } = await read(input('aspire-export.zip'));
  const [root, child, record] = itemsIn(batches);
  expect({ fileCount, problems }).toEqual({ fileCount: 2, problems: [] });
  expect([child.parentSpanId, record.spanId]).toEqual([root.spanId, root.spanId]);
  await expect(read(input('aspire-export.zip').subarray(0, 500))).rejects.toThrow(/zip archive can't be read/);
});

test('a form gives its files whole, however it is cut into chunks', async () => {
  const form = new FormData();
  const files = { 'a "b".json': '\r\n--\r\n', empty: '', 'é/c': 'x'.repeat(20_000) };
  for (const [name, text] of Object.entries(files)) form.append('file', new Blob([text]), name);
  const response = new Response(form);
  const boundary = response.headers.get('content-type')!.split('=')[1]!;
  const body = Buffer.from(await response.arrayBuffer());
  for (const size of [7, 50, 1e6]) {
    async function* chunks() {
      for (let at = 0; at < body.length; at += size) yield body.subarray(at, at + size);
    }
    const found: Record<string, string> = {};
    for await (const { name, bytes } of formFiles(chunks(), boundary)) {
      found[name] = '';
      for await (const chunk of bytes) found[name] += String(chunk);
    }
    expect(found).toEqual(files);
  }
});

test('a form makes one session, pairs Zipkin across files, and names every skipped file', async () => {
  const engine = await testEngine();
  const half = (kind: string) => JSON.stringify([{ traceId: 'a', id: 'b', timestamp: 1790000000000000, kind }]);
  const files = {
    'noisy.jsonl': `${half('CLIENT')}\n${'oops\n'.repeat(30)}`,
    'broken.gz': Buffer.concat([gzipSync('').subarray(0, 10), Buffer.alloc(300_000, 0xff)]),
    'server.json': half('SERVER'),
    'js.txt': input('js-console.txt'),
  };
  const body = new FormData();
  for (const [name, content] of Object.entries(files)) body.append('file', new Blob([content]), name);
  const post = (init: RequestInit) => fetch(`${engine.origin}/api/import`, { method: 'POST', ...init });
  const authorization = `Bearer ${engine.token}`;
  const answer: any = await (await post({ body, headers: { authorization } })).json();
  expect(answer).toMatchObject({ fileCount: 2, problemCount: 32, counts: { spans: 2 } });
  expect(answer.problems.slice(0, 3)).toMatchObject([
    { place: 'broken.gz', message: expect.stringContaining('gzip data is damaged') },
    { place: 'js.txt', message: expect.stringContaining('JavaScript') },
    { place: 'noisy.jsonl, line 2' },
  ]);
  const exported = await (await engine.request('GET', `/api/export?session=${answer.sessionId}`)).text();
  expect(exported).toContain('"parentSpanId":"000000000000000b"');

  const cut = `--x\r\nContent-Disposition: form-data; filename="a"\r\n\r\n${half('CLIENT')}\n\n\n\n\n\n`;
  const refused = await post({
    body: cut,
    headers: { authorization, 'content-type': 'multipart/form-data; boundary=x' },
  });
  expect([refused.status, await refused.text()]).toEqual([400, expect.stringContaining('cut short')]);
  expect((await engine.get('/api/sessions')).sessions).toHaveLength(2);
});

test.each(['running', 'stopped'])('the command takes files, a folder and a zip, with the app %s', async (state) => {
  const dataDir = state === 'running' ? (await testEngine()).dataDir : await tempFolder();
  const folder = join(await tempFolder(), 'run');
  await mkdir(join(folder, 'deep'), { recursive: true });
  await copyFile(inputPath('aspire-export.zip'), join(folder, 'deep', 'aspire.zip'));
  await writeFile(join(folder, '.DS_Store'), 'hidden');
  await writeFile(join(folder, 'notes.md'), 'hello');
  const run = (...args: string[]) => runCli(['--data-dir', dataDir, ...args]);
  const { code, stdout, stderr } = await run('import', folder, join(folder, 'gone.json'), inputPath('xray.json'));
  expect(stdout).toMatch(/^Imported 4 spans, 1 log.* from 3 files/);
  expect(stderr.trim().split('\n')).toEqual([
    expect.stringMatching(/gone\.json: Skipped\. There is no file/),
    expect.stringMatching(/notes\.md: Skipped\./),
  ]);
  expect(code).toBe(1);
  expect((await run('logs', '--session', 'run and 2 more')).code).toBe(0);
});
