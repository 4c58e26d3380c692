import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { toJaegerTrace } from '../../../electron/formats/jaeger/write';
import { DecodeError } from '../../../electron/otlp/errors';
import { encodeJson } from '../../../electron/otlp/json/codec';
import { encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { anyBatch } from '../../support/arbitraries';
import { input, prefixed, read } from '../../support/import';
import { counter, numberPoint } from '../../support/metric-points';
import { flatten, itemsIn, log, logs, metrics, span, spanId, traceId, traces } from '../../support/telemetry';

const pretty = (json: string) => JSON.stringify(JSON.parse(json), null, 2);
const line = (name: string) => encodeJson(traces([span({ name })]));
const many = <T>(make: (index: number) => T) => Array.from({ length: 40 }, (_, index) => make(index));
const generated = fc.sample(anyBatch, { seed: 3, numRuns: 40 });
const jaeger = (batch: any) => JSON.stringify({ data: [toJaegerTrace(traceId(1), batch.resources)], errors: null });
const zipkin = (id: number, fields = {}) => ({ traceId: 'a', id: spanId(id), name: `s${id}`, timestamp: 5, ...fields });

describe.each([undefined, 100])('with pieces of %s bytes', (pieceBytes) => {
  test.each([
    ['JSON lines', generated.map(encodeJson).join('\n')],
    ['pretty-printed documents', generated.map(encodeJson).map(pretty).join('\n')],
    ['length-prefixed protobuf', prefixed(...generated.map(encodeProtobuf))],
    ['bare protobuf', Buffer.concat(generated.map(encodeProtobuf))],
  ])('%s give what was written', async (_form, content) => {
    const { batches, problems } = await read(content, pieceBytes);
    expect(problems).toEqual([]);
    expect(flatten(batches)).toEqual(flatten(generated));
  });
});

describe('one large document is read in pieces, each with what follows its list', () => {
  const spans = traces(many(() => span({ traceId: traceId(1) })));
  const points = metrics([
    counter(
      'hits',
      many((index) => numberPoint(0, index, index)),
    ),
  ]);
  points.resources[0]!.schemaUrl = 'written last';

  test.each([
    ['OTLP JSON', pretty(encodeJson(points)), points],
    ['protobuf points', encodeProtobuf(points), points],
    ['protobuf spans', encodeProtobuf(spans), spans],
    ['Jaeger JSON', pretty(jaeger(spans)), spans],
  ])('%s', async (_form, content, batch) => {
    const { batches } = await read(content, Math.floor(content.length / 10));
    expect(batches.length).toBeGreaterThan(8);
    expect(flatten(batches)).toEqual(flatten([batch]));
  });

  test('Zipkin JSON, whose shared spans are paired across pieces', async () => {
    const list = [zipkin(99, { shared: true }), ...many((index) => zipkin(index + 1)), zipkin(99, { kind: 'CLIENT' })];
    const [server, ...others] = itemsIn((await read(JSON.stringify([list]), 200)).batches);
    expect(others).toHaveLength(41);
    expect(server).toMatchObject({ kind: 2, parentSpanId: spanId(99) });
  });
});

const text = `${line('é😀')}\n${line('b')}\n`;
test.each([
  ['a BOM, also where two files were joined', `\ufeff${text.replace('\n', '\n\ufeff')}`],
  ['CRLF and blank lines', `\n\r\n${text.replaceAll('\n', '\r\n \r\n')}`],
  ['a Markdown fence', ['```json', text, '```'].join('\n')],
  ['UTF-16LE', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE with no BOM', Buffer.from(text, 'utf16le').swap16()],
  ['gzipped UTF-16', gzipSync(Buffer.from(`\ufeff${text}`, 'utf16le'))],
  ['two gzip members', Buffer.concat([gzipSync(text.slice(0, 9)), gzipSync(text.slice(9))])],
])('%s changes nothing', async (_form, content) => {
  expect(await read(content, undefined, 3)).toMatchObject({ names: ['é😀', 'b'], problems: [] });
});

test.each([
  ['plain text', 'starting up', /not a JSON object/],
  ['a log line', '[INFO] ready', /invalid JSON/],
  ['other JSON', '{"level":"info"}', /not OTLP, Jaeger or Zipkin/],
  ['a cut string', '{"resourceSpans":[{"res', /ends inside a string/],
  ['a cut list', '{"resourceSpans":[', /cut short/],
  ['a wrong type', '{"resourceSpans":7}', /resourceSpans: expected an array/],
  ['a short id', encodeJson(traces([span({ spanId: 'ab' })])), /span id is 1 bytes/],
  ['deep nesting', '['.repeat(9999), /nested too deeply/],
])('%s on a line is reported by number, and the rest is kept', async (_kind, bad, message) => {
  const { names, problems } = await read([bad, line('a'), '', bad, line('b'), line('c'), bad].join('\r\n'));
  expect(names).toEqual(['a', 'b', 'c']);
  expect(problems).toEqual([1, 4, 7].map((n) => ({ place: `line ${n}`, message: expect.stringMatching(message) })));
});

test('a fault in a pretty-printed document is reported once, at its own line', async () => {
  const broken = ['{\n  "resourceSpans": [\n    {"a" 1}\n  ]\n}', '{\n  "resourceSpans": [\n    {}\n    {}\n  ]\n}'];
  const { names, problems } = await read([...broken, pretty(line('a'))].join('\n'));
  expect(names).toEqual(['a']);
  expect(problems.map(({ place }) => place)).toEqual(['line 3', 'line 9']);
});

test.each([
  ['NaN', 'line 6', /Unexpected token 'N'$/],
  ['"\x83\x5c\x83\x41"', 'line 6', /not UTF-8/],
])('%o in a document is reported at its line', async (value, place, message) => {
  const document = `{\n"resourceSpans": [],\n\n\n\n"a": ${value}, "b": "some more text"\n}`;
  const { problems } = await read(Buffer.from(`${document}\n${line('a')}`, 'latin1'));
  expect(problems).toEqual([{ place, message: expect.stringMatching(message) }]);
});

test('text in a legacy encoding is kept, and reported', async () => {
  const { names, problems } = await read(Buffer.from(`${line('a')}\n${line('café')}`, 'latin1'));
  expect(names).toEqual(['a', 'caf\ufffd']);
  expect(problems).toEqual([{ place: 'line 2', message: expect.stringContaining('not UTF-8') }]);
});

test('a bad or cut protobuf request costs only itself', async () => {
  const good = encodeProtobuf(logs([log()]));
  const { batches, problems } = await read(prefixed(good, good.subarray(0, 9), good, good).subarray(0, -1));
  expect(itemsIn(batches)).toHaveLength(2);
  expect(problems.map(({ place }) => place.split(' (')[0])).toEqual(['request 2', 'request 4']);
});

test.each([
  ['', /empty.*OTLP JSON.*Zipkin/],
  ['name,count\nx,1\n', /could be imported.*OTLP JSON.*OTLP protobuf.*Jaeger JSON.*Zipkin/],
  ['{"resourceSpans":[]}', /holds no spans/],
  [Buffer.from('1f8b0800ffffffffffffffffffff', 'hex'), /gzip data is damaged/],
  [Buffer.from('28b52ffd00000000', 'hex'), /zstd/],
])('%o is refused with its cause', (content, message) => expect(read(content)).rejects.toThrow(message));

test('a damaged file gives telemetry or a clear error, whatever the damage', async () => {
  const batch = traces([span({ traceId: traceId(1), attrs: { a: [1n, 'x'] } }), span({ traceId: traceId(1) })]);
  const points = encodeProtobuf(metrics([counter('hits', [numberPoint(0, 1, 1), numberPoint(0, 2, 2)])]));
  const files = [
    text,
    pretty(encodeJson(batch)),
    jaeger(batch),
    JSON.stringify([zipkin(1, { kind: 'CLIENT', tags: { a: 'b' } }), zipkin(1, { shared: true })]),
    encodeProtobuf(batch),
    prefixed(points, points),
    gzipSync(text),
    ...['aspire-export.zip', 'file-exporter-native.jsonl.zst', 'xray.json', 'zipkin-v1.json'].map(input),
    ...['chrome-trace.json', 'python-signals.json', 'go-stdouttrace-typed.jsonl', 'tempo-api-v1.json'].map(input),
  ].map((file) => Buffer.from(file));
  const insertion = fc.oneof(
    fc.uint8Array({ maxLength: 3 }),
    fc.constantFrom(...'{}[]",:\\\n-', 'null', '1e999', '[]', '{}').map((token) => Buffer.from(token)),
  );
  const edits = fc.array(fc.tuple(fc.noBias(fc.nat(9999)), fc.nat(4), insertion), { minLength: 1, maxLength: 3 });
  const outcomes = { read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), edits, fc.constantFrom(20, 1e6), async (file, edits, pieceBytes) => {
      for (const [place, removed, inserted] of edits) {
        const at = place % file.length;
        file = Buffer.concat([file.subarray(0, at), inserted, file.subarray(at + removed)]);
      }
      const result = await read(file, pieceBytes).catch((error) => error);
      if (result instanceof Error) expect(result).toBeInstanceOf(DecodeError);
      else expect(itemsIn(result.batches).length).toBeGreaterThan(0);
      outcomes[result instanceof Error ? 'refused' : 'read']++;
    }),
    { seed: 3, numRuns: Number(process.env.SPANLIGHT_FUZZ_RUNS ?? 400) },
  );
  expect(Math.min(outcomes.read, outcomes.refused)).toBeGreaterThan(20);
}, 300_000);
