import { describe, expect, it } from 'vitest';
import {
  compileCondition,
  compileStatement,
  compileValue,
  define,
} from '../../../../electron/collector/component/ottl';
import { inferContext, SIGNAL_CONTEXTS } from '../../../../electron/collector/component/ottl';
import { gauge, point } from '../../../support/metric-points';
import { span } from '../../../support/telemetry';
import { evaluate, event, histogram, histogramPoint, logTarget, plain } from './support';

describe('values', () => {
  it.each([
    ['1 + 2 * 3 - -4', 11n],
    ['10 - 3 - 2', 5n],
    ['-7 / 2', -3n],
    ['7 / 2.0', 3.5],
    ['-(1 + 2) * .5', -1.5],
    ['attributes["i"]-1', 6n],
    ['9223372036854775807 + 1', -(2n ** 63n)],
    [String.raw`"a\t\u00e9\x41\101\"\\"`, 'a\téAA"\\'],
    ['0x01ff', Uint8Array.of(1, 255)],
    ['[1, {"k": [nil, true]}]', [1n, { k: [null, true] }]],
    ['attributes["m"]["n"]["y"]', 'z'],
    ['attributes["absent"]["deeper"]', null],
    ['attributes["l"][attributes["m"]["x"] + 1]', 3n],
    ['Split("a,b", ",")[1]', 'b'],
    ['Trim(replacement="x", target="xax")', 'a'],
    ['SEVERITY_NUMBER_FATAL4', 24n],
    [
      '[log.body, resource.attributes["host"], scope.name, instrumentation_scope.name]',
      ['the body', 'a', 'lib', 'lib'],
    ],
    ['UnixNano(time + Duration("1s") - Duration("1ns"))', 1_700_000_001_123_456_788n],
    ['Seconds(Unix(10) - Unix(4))', 6],
  ])('%s', (text, value) => expect(evaluate(text)).toEqual(value));

  it.each([
    ['attributes["i"] / 0', 'division by zero'],
    ['body + 1', 'can not calculate a string + an int'],
    ['time + time', 'can not calculate a time + a time'],
    ['attributes["l"][3]', 'index 3 is out of bounds'],
    ['body["key"]', 'a string can not be indexed'],
  ])('%s fails', (text, message) => expect(() => evaluate(text)).toThrow(message));
});

describe('conditions', () => {
  const holds = (text) => compileCondition(text, 'log').run(logTarget());

  it.each([
    '1 == 1.0',
    '9007199254740993 > 9007199254740992',
    '"1" != 1',
    '"a" < "b"',
    'false < true',
    '0x01 < 0x02',
    'attributes["absent"] == nil',
    'attributes["l"] == ["a", "b", 3]',
    '{"a": 1, "b": 2} == {"b": 2, "a": 1}',
    'time > Unix(0)',
    'Duration("1m") == Duration("60s")',
    'true or true and false',
    'not body == "x"',
    '(1 + 2) * 3 == 9 and (true)',
    'true or Len(attributes["absent"]) > 0',
  ])('%s holds', (text) => expect(holds(text)).toBe(true));

  it.each([
    'nil < 1',
    'nil >= 1',
    '"1" == 1',
    '[1] == [1.0]',
    '[1] <= [1]',
    '(true or true) and false',
    'not true and false',
  ])('%s does not', (text) => expect(holds(text)).toBe(false));
});

describe('paths', () => {
  const edited = (context, target, ...statements) => {
    for (const text of statements) compileStatement(text, context).run(target);
    return target;
  };
  const read = (context, fields, text) => plain(compileValue(text, context).run({ ...logTarget(), ...fields }));

  it('reads a span', () => {
    const fields = { span: span({ kind: 2, traceState: 'a=1, b=2', events: [event({ name: 'retry' })] }) };
    const text =
      '[kind.string, kind.deprecated_string, trace_state["b"], parent_span_id.string, Len(events), IsRootSpan()]';
    expect(read('span', fields, text)).toEqual(['Server', 'SPAN_KIND_SERVER', '2', '0'.repeat(16), 1n, true]);
  });

  it('writes a span', () => {
    const target = edited(
      'span',
      { span: span({ traceState: 'a=1,b=2', startTime: 5n, events: [event()] }) },
      'set(kind.string, "Client")',
      'set(status.code, STATUS_CODE_ERROR)',
      'set(end_time, start_time + Duration("1us"))',
      'set(trace_state["b"], "3")',
      'set(parent_span_id, SpanID("00000000000000AB"))',
      'set(events, nil)',
    );
    expect(target.span).toMatchObject({ kind: 3, statusCode: 2, endTime: 1005n, traceState: 'b=3,a=1', events: [] });
    expect(target.span.parentSpanId).toBe('00000000000000ab');
  });

  it('reads as nil what a type of point lacks', () => {
    const text = '[value_int, value_double, count, bucket_counts, metric.is_monotonic, metric.type]';
    const number = { metric: gauge('m', []), datapoint: point({ value: 2n }) };
    expect(read('datapoint', number, text)).toEqual([2n, 0, null, null, null, 1n]);
    const buckets = { metric: histogram('m'), datapoint: histogramPoint({ count: 3n, bucketCounts: [3n] }) };
    expect(read('datapoint', buckets, text)).toEqual([null, null, 3n, [3n], null, 3n]);
  });

  it('reads request headers in any letter case', () => {
    const client = { address: '::1', metadata: new Map([['x-tenant', ['acme']]]) };
    expect(read('log', { client }, 'otelcol.client.metadata["X-Tenant"][0]')).toBe('acme');
  });

  it('takes nil to empty a map or a body, and refuses it for a typed field', () => {
    const { log } = edited('log', logTarget(), 'set(body, cache["absent"])', 'set(attributes, cache["absent"])');
    expect([log.body, log.attributes]).toEqual([null, []]);
    for (const path of ['name', 'kind', 'start_time', 'end_time_unix_nano', 'trace_id', 'span_id.string']) {
      expect(() => edited('span', { span: span() }, `set(${path}, attributes["absent"])`)).toThrow('but got nil');
    }
  });

  it('clears typed fields', () => {
    const filled = { span: span({ name: 'a', kind: 2, startTime: 5n }) };
    const target = edited('span', filled, 'clear(name)', 'clear(kind)', 'clear(start_time)', 'clear(span_id)');
    expect(target.span).toMatchObject({ name: '', kind: 0, startTime: 0n, spanId: '' });
  });

  it('makes missing maps and lists, and stores copies', () => {
    const statements = ['set(body, {})', 'set(body["a"][1], attributes["m"])', 'set(attributes["m"]["x"], 2)'];
    const { log } = edited('log', logTarget(), ...statements);
    expect(plain(log.body)).toEqual({ a: [null, { x: 1n, n: { y: 'z' } }] });
  });

  it('leaves no copy of a repeated key behind', () => {
    const target = logTarget();
    target.log.attributes = ['first', 'second'].map((value) => ({ key: '__proto__', value }));
    const { log } = edited('log', target, 'set(attributes["__proto__"], "***")');
    expect(log.attributes).toEqual([{ key: '__proto__', value: '***' }]);
  });

  it('refuses a value that could not be exported', () => {
    const nest = Array(101).fill('set(body, [body])');
    expect(() => edited('log', logTarget(), ...nest)).toThrow('nested over 100 deep');
    expect(() => edited('log', logTarget(), 'set(attributes["t"], time)')).toThrow('a time can not be stored');
    expect(() => edited('log', logTarget(), 'set(trace_id.string, "01")')).toThrow('takes 32 hex digits');
  });
});

describe('statements', () => {
  it('say whether they ran, and take a component’s own functions', () => {
    const run = (text) => compileStatement(text, 'log', { route: define([], () => {}) }).run(logTarget());
    expect([run('route()'), run('route() where body == "other"')]).toEqual([true, false]);
  });

  it.each([
    ['set(body, "a', 'the string that starts at column 11 has no closing quote'],
    ["set(body, 'a')", 'at column 11; strings take double quotes'],
    ['set(body, 1', 'expected ")", but the text ends'],
    ['set(body, 1) when true', 'expected the end, but found when at column 14'],
    ['Int(body)', 'expected a call such as set(...), but found Int at column 1'],
    [String.raw`set(body, "\d")`, String.raw`\d is not an escape in a string; write \\d`],
    ['set(body, 9223372036854775808)', 'does not fit in a 64-bit integer'],
    ['set(body, 1) where body', 'expected a condition'],
    ['sett(body, 1)', 'unknown function "sett" (did you mean "set"?)'],
    ['set(body, GeoIP(body))', 'unknown function "GeoIP"'],
    ['set(body, constructor())', 'unknown converter "constructor"'],
    ['set(body, set(body, 1))', 'set is an editor'],
    ['set(atributes["a"], 1)', 'unknown path "atributes" (did you mean "attributes"?)'],
    ['set(span.name, "a")', 'span.name can not be used in the log context'],
    ['set(resource.cache["a"], 1)', 'the cache is log.cache'],
    ['set(flags["a"], 1)', 'flags can not be indexed'],
    ['set(flags, SEVERITY_NUMBER_WARM)', '(did you mean "SEVERITY_NUMBER_WARN"?)'],
    ['set(body, IsRootSpan())', 'IsRootSpan needs the span context'],
    ['set("a", 1)', 'target of set: expected a path'],
    ['set(body)', 'set(target, value) lacks its argument value'],
    ['set(body, 1, 2)', 'too many arguments for set(target, value)'],
    ['set(body, valeu=1)', '(did you mean "value"?)'],
    ['set(target=body, 1)', 'an argument with no name follows a named one'],
    ['merge_maps(attributes, cache, "add")', 'expected one of "insert", "update", "upsert"'],
    ['limit(attributes, 1, ["a", "b"])', 'more priority keys than the limit'],
    ['set(time, Time(body, "%Q"))', '%Q is not a time directive'],
    ['set(body, ExtractGrokPatterns(body, "%{A}", true, ["A=%{A}"]))', 'refers to itself'],
  ])('%s does not compile', (text, message) => expect(() => compileStatement(text, 'log')).toThrow(message));
});

describe('inferring the context', () => {
  it.each([
    ['resource.attributes["a"] == 1', 'resource'],
    ['instrumentation_scope.name == resource.attributes["a"]', 'scope'],
    ['span.name == "a" or spanevent.name == "b"', 'spanevent'],
    ['resource.attributes["kind"] == SPAN_KIND_CLIENT', 'span'],
    ['IsRootSpan()', 'span'],
  ])('%s', (text, context) => expect(inferContext({ conditions: [text] }, SIGNAL_CONTEXTS.traces)).toBe(context));

  it('needs a path', () => {
    expect(() => inferContext({ conditions: ['true'] }, SIGNAL_CONTEXTS.logs)).toThrow('no path shows the context');
  });
});
