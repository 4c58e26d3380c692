/** Input past each limit of docs/reference/limits.md, sent to the built product under a cap on its heap. */
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import protobuf from 'protobufjs';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { encodeProtobuf } from '../../electron/otlp/protobuf/codec';
import { tempFolder } from '../support/engine';
import { sendGrpc } from '../support/grpc';
import { runCli, startProduct } from '../support/product';
import type { Product } from '../support/product';
import { log, logs, span, traces } from '../support/telemetry';

const MIB = 2 ** 20;
const env = { NODE_OPTIONS: '--max-old-space-size=512' };

let product: Product;
beforeAll(async () => void (product = await startProduct({ env })));
afterAll(() => product.stop());
afterEach(async () => {
  await product.send(logs([log()]));
  expect((await product.status()).notices, 'the engine neither crashed nor paused').toEqual([]);
});

/** A length-delimited protobuf field inside each of the fields before it. */
const nest = (numbers: number[], content: Uint8Array) =>
  numbers.reduceRight(
    (inner, number) =>
      protobuf.Writer.create()
        .uint32(number * 8 + 2)
        .bytes(inner)
        .finish(),
    content,
  );
const emptyFields = (number: number, bytes: number) => Buffer.alloc(bytes, Buffer.from([number * 8 + 2, 0]));
const SERVER_KIND = Buffer.from([6 * 8, 2]);
const inSpan = (fields: Uint8Array) => nest([1, 2, 2], Buffer.concat([SERVER_KIND, fields]));
const deepAttribute = () => nest([9, 2, ...Array(3000).fill([5, 1]).flat()], Buffer.alloc(0));
const inSpans = (json: string) => `{"resourceSpans":[{"scopeSpans":[{"spans":[${json}]}]}]}`;
const many = (element: string, bytes = 60 * MIB) => `${element},`.repeat(bytes / (element.length + 1)) + element;
/** A gigabyte of zeros in a megabyte. */
const gzipBomb = () => Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(16 * MIB))));

test.each<[string, () => string | Uint8Array, number, RegExp]>([
  ['protobuf with 30 million spans', () => nest([1, 2], emptyFields(2, 60 * MIB)), 413, /more than 1000000 records/],
  ['protobuf with 30 million attributes', () => inSpan(emptyFields(9, 60 * MIB)), 413, /values/],
  ['protobuf nested 3,000 deep', () => inSpan(deepAttribute()), 400, /nested/],
  ['JSON with 20 million spans', () => inSpans(many('{}')), 413, /records/],
  ['JSON with 7 million spans', () => inSpans(many('{}', 21e6)), 413, /records/],
  ['JSON with 20 million strings', () => inSpans(many('""')), 413, /values/],
  ['JSON nested 60 million deep', () => inSpans('['.repeat(60 * MIB)), 400, /nested/],
])('%s is refused by the receiver', async (_what, body, status, cause) => {
  const response = await product.post('traces', body());
  expect([response.status, await response.text()]).toEqual([status, expect.stringMatching(cause)]);
});

test('a body past 64 MiB is refused, also when it only unpacks to that', async () => {
  const large = Buffer.alloc(65 * MIB);
  expect((await product.post('traces', large)).status).toBe(413);
  expect((await product.post('traces', gzipBomb(), { 'content-encoding': 'gzip' })).status).toBe(413);
  expect((await sendGrpc(`127.0.0.1:${product.grpcPort}`, 'traces', large)).error?.code).toBe(8);
});

test.each<[string, () => string | Uint8Array, RegExp]>([
  ['a JSON record of 70 MiB', () => inSpans(`{"name":"${'a'.repeat(70 * MIB)}"}`), /over 64 MiB/],
  ['JSON nested 10 million deep', () => inSpans('['.repeat(1e7)), /nested/],
  ['a protobuf record of 70 MiB', () => encodeProtobuf(traces([span({ name: 'a'.repeat(70 * MIB) })])), /over 64 MiB/],
  ['a span with 30 million attributes', () => inSpan(emptyFields(9, 60 * MIB)), /8000000 values/],
  ['protobuf nested 3,000 deep', () => inSpan(deepAttribute()), /nested/],
])('%s is refused as an import', async (_what, body, cause) => {
  const response = await product.request('POST', '/api/import', Buffer.from(body()));
  expect([response.status, await response.text()]).toEqual([400, expect.stringMatching(cause)]);
  expect((await product.get('/api/sessions')).sessions).toHaveLength(1);
});

test.each<[string, () => Uint8Array]>([
  ['one value of 60 MiB', () => encodeProtobuf(traces([span({ attrs: { large: 'x'.repeat(60 * MIB) } })]))],
  [
    '60 values of 1 MiB',
    () =>
      encodeProtobuf(traces(Array.from({ length: 60 }, (_, i) => span({ attrs: { large: `${i}`.padEnd(MIB, 'x') } })))),
  ],
  ['half a million spans', () => encodeProtobuf(traces(Array.from({ length: 500_000 }, () => span())))],
])('a request just within the limits is stored: %s', async (_what, body) => {
  const response = await product.post('traces', body());
  expect([response.status, await response.text()]).toEqual([200, '']);
});

test.each([
  ['101 terms', 'a '.repeat(101), /100 terms/],
  ['a pattern that repeats a billion times', 'name~"((a{1000}){1000}){1000}"', /repeat/],
])('a search with %s is refused', async (_what, q, cause) => {
  await expect(product.get('/api/traces', { q })).rejects.toThrow(cause);
});

const levels = (line: (level: number) => string) => Array.from({ length: 12 }, (_, index) => line(index + 1));
const withStatement = (statement: string) => `receivers: {nop: }
processors: {transform: {log_statements: [${JSON.stringify(statement)}]}}
exporters: {nop: }
service: {pipelines: {logs: {receivers: [nop], processors: [transform], exporters: [nop]}}}`;

test.each<[string, string, RegExp]>([
  ['a file of 5 MiB', `a: ${'x'.repeat(5 * MIB)}`, /4 MiB/],
  ['a million values', `a: [${many('1', 2e6)}]`, /500,000 tokens/],
  ['block lists 200,000 deep', '- '.repeat(200_000), /deep|not valid YAML/],
  ['100,000 syntax errors', `a: ${']'.repeat(100_000)}`, /not valid YAML/],
  ['lists a million deep', `a: ${'['.repeat(1e6)}`, /deep/],
  [
    'aliases that multiply',
    ['a0: &a0 [x]', ...levels((n) => `a${n}: &a${n} [${Array(10).fill(`*a${n - 1}`)}]`)].join('\n'),
    /too large/,
  ],
  ['references that multiply', 'a: ${env:L12}', /more than 1,000 references/],
  ['OTTL 10,000 brackets deep', withStatement(`set(log.body, ${'('.repeat(10_000)}1${')'.repeat(10_000)})`), /50/],
  ['OTTL of a million characters', withStatement(`set(log.body, ${'1+'.repeat(500_000)}1)`), /100,?000/],
])('a config with %s is refused', async (_what, yaml, cause) => {
  const config = join(await tempFolder(), 'config.yaml');
  await writeFile(config, yaml);
  const references = Object.fromEntries(levels((n) => `L${n}`).map((name, n) => [name, `\${env:L${n}}`.repeat(10)]));
  const { code, stderr } = await runCli(['validate', '--config', config], { ...env, ...references, L0: 'x' });
  expect([code, stderr.slice(0, 2000)]).toEqual([1, expect.stringMatching(cause)]);
});
