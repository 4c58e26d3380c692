import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { writeExposition } from '../../../electron/formats/prometheus/exposition';
import { toFamilies } from '../../../electron/formats/prometheus/families';
import { FamilySet } from '../../../electron/formats/prometheus/family-set';
import { parseExposition } from '../../../electron/formats/prometheus/parse';
import { encodeRemoteWrite } from '../../../electron/formats/prometheus/remote-write';
import { Rejections } from '../../../electron/formats/prometheus/samples';
import { toScopes } from '../../../electron/formats/prometheus/to-metrics';
import { toPoints } from '../../../electron/formats/prometheus/to-points';
import { DecodeError, TooLargeError } from '../../../electron/otlp/errors';
import { decodeProtobuf, encodeProtobuf } from '../../../electron/otlp/protobuf/codec';
import { anyBatch } from '../../support/arbitraries';
import { gauge, point } from '../../support/metric-points';
import { metricIn, pointsIn } from '../../support/scraping';
import { attributesOf, batch } from '../../support/telemetry';

const NOW = 7_000_000n;

function read(text: string, isOpenMetrics = false, trims = false) {
  const rejections = new Rejections();
  const scopes = toScopes(toPoints(parseExposition(text, isOpenMetrics, rejections), NOW, rejections), trims);
  const result = batch('metrics', []);
  result.resources[0].scopes = scopes;
  return { result, scopes, rejections, points: (name) => pointsIn(result, name) };
}

const OPEN_METRICS = String.raw`# TYPE sent_bytes counter
# UNIT sent_bytes bytes
# HELP sent_bytes Say \"hi\"
sent_bytes_total{a="# {"} 5 12.5 # {trace_id="AB",span_id="no",user="x"} 2 11.25
sent_bytes_created{a="# {"} 10
# TYPE wait histogram
wait_bucket{le="+Inf"} 6
wait_bucket{le="2.0"} 4 # {} 1.5
wait_bucket{le="1"} 1
wait_count 6
wait_sum 9.5
# TYPE lag summary
lag{quantile="0.9"} 3
lag{quantile="0.5"} NaN
lag_count 2
# TYPE build info
build_info{version="1"} 1
# TYPE door stateset
door{door="open"} 1
{"my.metric","my.label"="é",otel_scope_name="lib",otel_scope_version="2",otel_scope_pet="cat"} 1
# EOF
`;

test('reads escapes, special values, blanks and timestamps in the text format', () => {
  const { result, points, rejections } = read(
    String.raw`# a comment
# HELP g Back\\slash\nand \"more
# TYPE g gauge
g{path="C:\\new",text="a\n\"b\",}\t",empty="",} +Inf 1500
  g { path = "x" }	-1.5e3${'\r'}

g{__proto__="1"} nan
bare_total .5`,
  );
  expect(rejections.count).toBe(0);
  expect(metricIn(result, 'g').description).toBe('Back\\slash\nand \\"more');
  expect(points('g').map(({ attributes, value, time }) => [Object.entries(attributes), value, time])).toEqual([
    [Object.entries({ path: 'C:\\new', text: 'a\n"b",}\\t' }), Infinity, 1_500_000_000n],
    [[['path', 'x']], -1500, NOW],
    [[['__proto__', '1']], NaN, NOW],
  ]);
  expect(metricIn(result, 'bare_total')).toMatchObject({
    metadata: [{ key: 'prometheus.type', value: 'unknown' }],
    data: { type: 'gauge', points: [{ value: 0.5 }] },
  });
});

test('maps every OpenMetrics type', () => {
  const { result, points, scopes, rejections } = read(OPEN_METRICS, true);
  expect(rejections.count).toBe(0);
  expect(metricIn(result, 'sent_bytes_total')).toMatchObject({
    unit: 'By',
    description: 'Say "hi"',
    data: { isMonotonic: true, temporality: 2 },
  });
  const [sent] = points('sent_bytes_total');
  expect(sent).toMatchObject({ value: 5, time: 12_500_000_000n, startTime: 10_000_000_000n, attributes: { a: '# {' } });
  expect(sent.exemplars).toMatchObject([
    { traceId: `${'0'.repeat(30)}ab`, spanId: '', value: 2, time: 11_250_000_000n },
  ]);
  expect(sent.exemplars[0].filteredAttributes.map(({ key }) => key)).toEqual(['span_id', 'user']);
  expect(points('wait')).toMatchObject([
    { explicitBounds: [1, 2], bucketCounts: [1n, 3n, 2n], count: 6n, sum: 9.5, exemplars: [{ value: 1.5 }] },
  ]);
  expect(points('lag')).toMatchObject([
    {
      count: 2n,
      sum: 0,
      quantiles: [
        { quantile: 0.5, value: NaN },
        { quantile: 0.9, value: 3 },
      ],
    },
  ]);
  for (const name of ['build_info', 'door'])
    expect(metricIn(result, name).data).toMatchObject({ type: 'sum', isMonotonic: false });
  expect([scopes[1].scope.name, scopes[1].scope.version, attributesOf(scopes[1].scope)]).toEqual([
    'lib',
    '2',
    { pet: 'cat' },
  ]);
  expect(points('my.metric')[0].attributes).toEqual({ 'my.label': 'é' });
  expect(read(OPEN_METRICS, true, true).points('sent')).toHaveLength(1);
});

describe('bad input', () => {
  test.each([
    ['a{b="c} 1', 'line 2: a quote is not closed'],
    ['a{b=c} 1', 'expected a quoted value, but found "c} 1"'],
    ['a{b="1",b="2"} 1', 'the label "b" is given twice'],
    ['a 0x10', 'the value "0x10" is not a number'],
    ['a', 'it has no value'],
    ['a-1', 'expected a space or "{" after the name'],
    ['a 1 1e99', 'the timestamp is out of range'],
    ['a 1 2 3', 'expected the end of the line'],
    ['{a="b"} 1', 'it has no metric name'],
    ['# TYPE a meter', '"meter" is not a metric type'],
    ['before 9', '"before" has the same labels twice'],
    ['# TYPE h histogram\nh_bucket{le="x"} 1', 'has no number in its label "le"'],
    ['# TYPE h histogram\nh_bucket{le="1"} 3\nh_count 2', 'the histogram "h" has bucket counts that fall'],
    ['# TYPE h histogram\nh_count NaN', 'has a count of NaN'],
    ['# TYPE s summary\ns_sum 1', 'the summary "s" has no count'],
    ['# TYPE q gaugehistogram\nq_gcount 1', 'has no form in OpenTelemetry'],
  ])('%j is named and counted, and the lines around it are kept', (line, message) => {
    const { scopes, rejections } = read(`before 1\n${line}\nafter 2\n`);
    expect([rejections.count, rejections.message]).toEqual([1, expect.stringContaining(message)]);
    expect(scopes[0].items.map(({ name, data }: any) => [name, data.points[0].value])).toEqual([
      ['before', 1],
      ['after', 2],
    ]);
  });

  test('OpenMetrics that is cut short loses only its last line', () => {
    const { points, rejections } = read('a 1\nb 12', true);
    expect([points('a').length, points('b').length, rejections.message]).toEqual([
      1,
      0,
      expect.stringContaining('# EOF'),
    ]);
  });

  test('a web page and an endless list are refused; an empty page is not', () => {
    expect(() => read('<!doctype html>\n<p>Hello</p>')).toThrow('not in a Prometheus text format: line 1');
    expect(() => read('a 1\n'.repeat(250_001))).toThrow(TooLargeError);
    expect(read('').scopes).toEqual([]);
  });
});

describe('fuzzing', () => {
  const options = { seed: 6, numRuns: 600 };

  test('a damaged page gives points that OTLP can carry, or a DecodeError', () => {
    const pieces = fc.constantFrom(...'"\\{},=# \n-.9e\0', '1e400', '-1', 'NaN', '_count', '# EOF', '');
    const edits = fc.array(
      fc.tuple(fc.nat(OPEN_METRICS.length), fc.nat(8), fc.oneof(pieces, fc.string({ unit: 'grapheme' }))),
      { size: 'small' },
    );
    let readable = 0;
    fc.assert(
      fc.property(edits, fc.boolean(), (changes, isOpenMetrics) => {
        const text = changes.reduce(
          (page, [at, cut, piece]) => page.slice(0, at) + piece + page.slice(at + cut),
          OPEN_METRICS,
        );
        try {
          const { result } = read(text.toWellFormed(), isOpenMetrics);
          expect(decodeProtobuf('metrics', encodeProtobuf(result)).resources).toEqual(result.resources);
          readable++;
        } catch (error) {
          if (!(error instanceof DecodeError)) throw error;
        }
      }),
      options,
    );
    expect(readable).toBeGreaterThan(400);
  });

  test('any label and value that is written is read back', () => {
    const text = fc.oneof(
      fc.string({ minLength: 1 }),
      fc.string({ minLength: 1, unit: fc.constantFrom(...'\\n"\n\r#é') }),
    );
    fc.assert(
      fc.property(text, text, fc.double(), fc.boolean(), (key, label, value, isOpenMetrics) => {
        const { resources } = batch('metrics', [gauge('m.x', [point({ value, attrs: { [`k${key}`]: label } })])]);
        const { body } = writeExposition(toFamilies(resources, { keepsUtf8: true }), {
          isOpenMetrics,
          readsUtf8: true,
        });
        expect(read(body, isOpenMetrics).points('m.x')).toMatchObject([
          { value: value + 0, attributes: { [`k${key}`]: label } },
        ]);
      }),
      options,
    );
  });

  test('any metrics can be encoded, and make a page with no bad line', () => {
    fc.assert(
      fc.property(
        anyBatch.filter(({ signal }) => signal === 'metrics'),
        fc.boolean(),
        ({ resources }: any, isOpenMetrics) => {
          const families = toFamilies(resources);
          encodeRemoteWrite(families, { maxBytes: 1000, withMetadata: true }, new Rejections());
          const set = new FamilySet();
          set.add([...families, ...families], new Rejections());
          const rejections = new Rejections();
          parseExposition(writeExposition(set.list(), { isOpenMetrics }).body, isOpenMetrics, rejections);
          expect(rejections.message).toBe('');
        },
      ),
      { seed: 6, numRuns: 100 },
    );
  });
});
