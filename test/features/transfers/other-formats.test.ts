import { describe, expect, test } from 'vitest';
import { getAttribute } from '../../../electron/otlp/attributes';
import { encodeJson } from '../../../electron/otlp/json/codec';
import type { Batch } from '../../../electron/otlp/model';
import { input, read } from '../../support/import';
import { counter, numberPoint } from '../../support/metric-points';
import { oldJson, oldProtobuf } from '../../support/old-otlp';
import { flatten, itemsIn, log, logs, metrics, span, traces } from '../../support/telemetry';

const T = 1_790_000_000_000_000_000n;
const MS = 1_000_000n;
const mapOf = ({ attributes }: any) => Object.fromEntries(attributes.map(({ key, value }: any) => [key, value]));
const json = (name: string) => JSON.parse(String(input(name)));

/** Each span as `service: parent > name`, with `!` when it failed. */
function outline(batches: Batch[]) {
  const names = new Map(itemsIn(batches).map((each) => [each.traceId + each.spanId, each.name]));
  const groups = batches.flatMap((batch) => (batch.signal === 'traces' ? batch.resources : []));
  return groups
    .flatMap(({ resource, scopes }) =>
      scopes
        .flatMap(({ items }) => items)
        .map(({ name, traceId, parentSpanId, statusCode }) => {
          const parent = parentSpanId && `${names.get(traceId + parentSpanId)} > `;
          return `${getAttribute(resource.attributes, 'service.name')}: ${parent}${name}${statusCode === 2 ? '!' : ''}`;
        }),
    )
    .sort();
}

const FAILED_QUERY = ['kiln: GET /pots', 'kiln: GET /pots > SELECT pots!'];

describe.each([undefined, 100])('with pieces of %s bytes', (pieceBytes) => {
  test.each([
    ['Grafana', input('grafana-download.json'), FAILED_QUERY],
    ['Tempo v1', input('tempo-api-v1.json'), FAILED_QUERY],
    [
      'Tempo v2',
      JSON.stringify({ trace: { resourceSpans: json('tempo-api-v1.json').batches }, metrics: {} }),
      FAILED_QUERY,
    ],
    ['Tempo v2 with batches', JSON.stringify({ trace: json('tempo-api-v1.json') }), FAILED_QUERY],
    ['Go', input('go-stdouttrace.jsonl'), FAILED_QUERY],
    ['older Go', input('go-stdouttrace-typed.jsonl'), FAILED_QUERY],
    ['Python', input('python-console.json'), ['kiln: GET /pots', 'kiln: GET /pots > SELECT pots']],
    ['Zipkin v1', input('zipkin-v1.json'), ['kiln: get /pots!']],
    ['X-Ray', input('xray.json'), ['kiln: kiln', 'kiln: kiln > pots-table!']],
    ['Chrome', input('chrome-trace.json'), ['process 1: build', 'process 1: build > link']],
  ])('%s', async (_format, content, expected) => {
    const { batches, problems } = await read(content, pieceBytes);
    expect({ problems, spans: outline(batches) }).toEqual({ problems: [], spans: expected });
  });

  test.each([oldJson, oldProtobuf])('early OTLP is read once, also beside the current lists', async (write) => {
    const batch = traces([span(), span(), span()]);
    for (const lists of ['old', 'both'] as const) {
      expect(flatten((await read(write(batch, lists), pieceBytes)).batches)).toEqual(flatten([batch]));
    }
  });
});

test.each([
  ['go-stdouttrace-typed.jsonl', 900],
  ['go-stdouttrace.jsonl', 900n],
])('%s keeps nanoseconds, types, events and links', async (name, heat) => {
  const [child, root] = itemsIn((await read(input(name))).batches);
  expect(root).toMatchObject({ kind: 2, statusCode: 1, startTime: T + 123_456_789n, endTime: T + 163_456_789n });
  expect(mapOf(child)).toEqual({ big: 9007199254740993n, heat, tags: ['red', 'blue'], sizes: [1n, 2n] });
  expect(child).toMatchObject({ statusMessage: 'lock timeout', links: [{ spanId: root.spanId }] });
  expect(mapOf(child.events[0])['exception.message']).toBe('lock timeout');
});

test("Python's spans, logs and metrics keep their types and their ties", async () => {
  const { batches, problems } = await read(input('python-signals.json'));
  const [record, fire, ...instruments] = itemsIn(batches);
  expect(problems).toEqual([]);
  expect(mapOf(fire)).toEqual({
    heat: 900,
    ratio: 0.1 + 0.2,
    big: 9007199254740993n,
    code: '12345678901234567',
    tags: ['red'],
  });
  expect(fire).toMatchObject({ kind: 2, statusCode: 2, statusMessage: 'cracked', events: [{ name: 'lit' }] });
  expect(fire.endTime - fire.startTime).toBe(968_000n);
  const ids = { traceId: '61d42f668942b3b203c83c674a027624', spanId: '4c20f55a93675c73' };
  expect(record).toMatchObject({ body: 'too hot', severityNumber: 13, ...ids });
  expect(instruments.map(({ data }) => data)).toMatchObject([
    { type: 'sum', isMonotonic: true, temporality: 2, points: [{ value: 3n, exemplars: [ids] }] },
    { type: 'gauge', points: [{ value: 900.5 }] },
    { type: 'histogram', points: [{ sum: 4, bucketCounts: [0n, 1n, 0n], explicitBounds: [1, 10] }] },
    { type: 'exponentialHistogram', points: [{ scale: 20, positive: { offset: 1048575, bucketCounts: [1n] } }] },
  ]);
});

test("Python's bare NaN and Infinity are numbers, and a zone may lack its colon", async () => {
  const text = String(input('python-console.json'))
    .replace('"pot.count": 3', '"a": NaN, "b": -Infinity, "c": "NaN"')
    .replace('2026-12-21T09:42:34.244807Z', '2026-09-21T16:13:20+0200');
  const [query] = itemsIn((await read(text)).batches);
  expect([mapOf(query), query.startTime]).toEqual([{ a: NaN, b: -Infinity, c: 'NaN' }, T]);
});

test("a Zipkin v1 span with both sides becomes a client's and a server's", async () => {
  const at = (service: string) => ({ endpoint: { serviceName: service } });
  const note = (value: string, timestamp: number, service: string) => ({ value, timestamp, ...at(service) });
  const call = {
    ...{ traceId: 'a', id: 'b', name: 'get' },
    annotations: [
      note('cs', 10, 'web'),
      note('sr', 12, 'api'),
      note('miss', 13, 'api'),
      note('ss', 17, 'api'),
      note('cr', 20, 'web'),
    ],
    binaryAnnotations: [
      { key: 'sa', value: true, ...at('api') },
      { key: 'error', value: 'no', ...at('api') },
    ],
  };
  const local = { traceId: 'a', id: 'c', parentId: 'b', name: 'parse', timestamp: 14, duration: 1 };
  const { batches } = await read(
    JSON.stringify([call, { ...local, binaryAnnotations: [{ key: 'lc', value: '', ...at('api') }] }]),
  );
  expect(outline(batches)).toEqual(['api: get > get!', 'api: get > parse', 'web: get']);
  const [client, server, parse] = itemsIn(batches);
  expect(client).toMatchObject({
    kind: 3,
    startTime: 10_000n,
    endTime: 20_000n,
    attributes: [
      { key: 'service.peer.name', value: 'api' },
      { key: 'peer.service', value: 'api' },
    ],
  });
  expect(server).toMatchObject({ kind: 2, startTime: 12_000n, endTime: 17_000n, events: [{ name: 'miss' }] });
  expect(parse.parentSpanId).toBe(server.spanId);
});

test("X-Ray's daemon lines: a subsegment sent first gets its service, and a 404 is no failure of the server", async () => {
  const common = {
    trace_id: '1-6ab13b80-0123456789abcdef01234567',
    start_time: 1790000000.005,
    end_time: 1790000000.025,
  };
  const cause = { exceptions: [{ type: 'Timeout', message: 'slow' }] };
  const lines = [
    {
      ...common,
      type: 'subsegment',
      id: '2',
      parent_id: '1',
      name: 'db',
      sql: { sanitized_query: 'SELECT 1' },
      fault: true,
      cause,
    },
    { ...common, id: '1', name: 'kiln', error: true, http: { response: { status: 404 } } },
  ];
  const { batches, problems } = await read(
    lines.map((line) => `{"format":"json","version":1}\n${JSON.stringify(line)}\n`).join(''),
  );
  expect({ problems, spans: outline(batches) }).toEqual({ problems: [], spans: ['kiln: kiln', 'kiln: kiln > db!'] });
  const [root, query] = itemsIn(batches);
  expect(root).toMatchObject({
    traceId: '6ab13b800123456789abcdef01234567',
    startTime: T + 5n * MS,
    endTime: T + 25n * MS,
  });
  expect([mapOf(root), mapOf(query)]).toEqual([{ 'http.response.status_code': 404n }, { 'db.query.text': 'SELECT 1' }]);
  expect(query).toMatchObject({ kind: 3, statusMessage: 'slow', events: [{ name: 'exception' }] });
});

describe('Chrome trace events', () => {
  const event = (ph: string, name: string, ts: number, more = {}) => ({ ph, name, ts, pid: 7, tid: 1, ...more });
  const events = [
    event('X', 'inner', 10, { dur: 5.5 }),
    event('X', 'next', 15.5, { dur: 1 }),
    event('B', 'outer', 10),
    event('i', 'mark', 12),
    event('E', '', 30),
    event('X', 'worker', 11, { dur: 1, tid: 2 }),
    event('b', 'fetch', 11, { id: '0x1' }),
    event('e', 'fetch', 50, { id: '0x1', tid: 2 }),
    event('M', 'process_name', 0, { args: { name: 'cc' } }),
  ];
  const expected = ['cc: fetch', 'cc: outer', 'cc: outer > inner', 'cc: outer > next', 'cc: worker'];

  test('nest by time within a thread, and say what is left out', async () => {
    const file = { traceEvents: [...events, event('C', 'heap', 1)], beginningOfTime: 1790000000000000 };
    const { batches, problems } = await read(JSON.stringify(file));
    expect(outline(batches)).toEqual(expected);
    expect(itemsIn(batches)[1]).toMatchObject({
      startTime: T + 10_000n,
      endTime: T + 15_500n,
      events: [{ name: 'mark' }],
    });
    expect(problems).toEqual([{ place: 'the file', message: expect.stringMatching(/left out 1 .*counters/) }]);
  });

  test('may be an unclosed list, and end now when nothing dates them', async () => {
    const before = BigInt(Date.now()) * MS;
    const { batches, problems } = await read(`[\n${events.map((each) => `  ${JSON.stringify(each)},\n`).join('')}`);
    expect({ problems, spans: outline(batches) }).toEqual({ problems: [], spans: expected });
    expect(itemsIn(batches).find(({ name }) => name === 'fetch').endTime).toBeGreaterThanOrEqual(before);
  });
});

test.each([
  '',
  'INFO: ',
  'Dec 24, 2026 6:00:00 PM io.opentelemetry.exporter.logging.otlp.OtlpJsonLoggingSpanExporter export\nINFO: ',
  '[otel.javaagent 2026-12-24 18:00:00:000 +0000] [main] INFO io.opentelemetry.OtlpJsonLoggingSpanExporter - ',
  '2026-12-24T18:00:00.000Z  INFO 1 --- [main] {user=é} i.o.e.l.o.OtlpJsonLoggingSpanExporter : ',
  'api-1  | INFO: ',
])("Java's bare resources are read after %j", async (prefix) => {
  const batches = [traces([span()]), logs([log()]), metrics([counter('hits', [numberPoint(0, 1, 1)])])];
  const lines = batches.map(
    (batch) => prefix + JSON.stringify(Object.values<any>(JSON.parse(encodeJson(batch)))[0][0]),
  );
  const result = await read(lines.join('\n'));
  expect(result.problems).toEqual([]);
  expect(flatten(result.batches)).toEqual(flatten(batches));
});

test.each([
  (name: string) => `${name}-1  | `,
  (name: string) => `\x1b[36m${name}_1 |\x1b[0m `,
  (name: string) => `${name}-1  | 2026-12-24T18:00:00.123456789Z `,
  (name: string) => `[pod/${name}-5d/app] `,
])("two containers' documents are told apart, though their lines alternate (%#)", async (prefix) => {
  const lines = String(input('python-console.json')).trimEnd().split('\n');
  const mixed = lines.flatMap((line) => [
    prefix('a') + line,
    prefix('b') + line.replace('kiln', 'öfen').replace('0x67', '0x68'),
  ]);
  const { batches, problems } = await read(['Attaching to a, b', ...mixed].join('\r\n'), undefined, 7);
  expect(problems.map(({ place }) => place)).toEqual(['line 1']);
  expect(outline(batches)).toEqual(
    ['kiln', 'öfen'].flatMap((name) => [`${name}: GET /pots`, `${name}: GET /pots > SELECT pots`]),
  );
});

test.each([
  [input('js-console.txt'), /JavaScript SDK's console exporter.*OTLP exporter/],
  [input('dotnet-console.txt'), /\.NET SDK's console exporter.*AddOtlpExporter/],
  [input('collector-debug.txt'), /Collector's debug exporter.*file exporter/],
  [String(input('dotnet-console.txt')).replace(/^/gm, 'api-1 | '), /\.NET SDK's console exporter/],
  ['{"Resource":[],"ScopeMetrics":[]}', /Go's stdoutmetric.*OTLP exporter/],
  ['{"traces":[{"traceID":"a"}]}', /Tempo's search results/],
  ['{"resourceSpans":[{"spans":[{}]}]}', /expected "scopeSpans" in resourceSpans, but found "spans"/],
])('a format that is not read is named (%#)', (content, message) => expect(read(content)).rejects.toThrow(message));
