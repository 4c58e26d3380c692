import { describe, expect, it } from 'vitest';
import { metric, point } from '../../support/metric-points';
import { batch, log, span } from '../../support/telemetry';
import { configProblems, event, histogram, histogramPoint, runProcessor } from '../component/ottl/support';

const filter = (config, input) => runProcessor('filter', config, input);
const names = async (config, input) => (await filter(config, input)).items.map((item) => item.name ?? item.body);
const gauge = (name, ...points) => metric(name, { type: 'gauge', points });

const spans = () =>
  batch(
    'traces',
    [
      span({ name: 'route', attrs: { 'http.route': '/health' } }),
      span({ name: 'path', attrs: { 'url.path': '/ready' }, parentSpanId: '00000000000000aa' }),
      span({ name: 'pay', kind: 2, events: [event({ name: 'retry' }), event({ name: 'exception' })] }),
    ],
    { 'service.name': 'cart' },
    { name: 'http' },
  );
const logs = () =>
  batch('logs', [
    log({ body: 'unset' }),
    log({ body: 'debug', severityNumber: 5, attrs: { noisy: true } }),
    log({ body: 'warn', severityNumber: 13, severityText: 'W' }),
  ]);
const state = (name) => point({ attrs: { state: name } });
const metrics = () =>
  batch(
    'metrics',
    [gauge('cpu', state('idle'), state('user')), gauge('disk', state('idle')), histogram('latency', histogramPoint())],
    { host: 'a' },
  );

describe('conditions by signal', () => {
  it('drops a span that meets any condition', async () => {
    const conditions = ['attributes["http.route"] == "/health"', 'IsMatch(attributes["url.path"], "^/(ready|live)$")'];
    expect(await names({ traces: { span: conditions } }, spans())).toEqual(['pay']);
  });

  it('drops events and keeps their span', async () => {
    const { items } = await filter(
      { traces: { spanevent: ['name == "retry" and span.kind == SPAN_KIND_SERVER'] } },
      spans(),
    );
    expect(items.map((item) => item.events.map(({ name }) => name))).toEqual([[], [], ['exception']]);
  });

  it('compares severities with enums', async () => {
    const condition = 'severity_number > SEVERITY_NUMBER_UNSPECIFIED and severity_number < SEVERITY_NUMBER_INFO';
    expect(await names({ logs: { log_record: [condition] } }, logs())).toEqual(['unset', 'warn']);
  });

  it('drops a metric with its last point', async () => {
    const { items } = await filter({ metrics: { datapoint: ['attributes["state"] == "idle"'] } }, metrics());
    expect(items.map(({ name, data }) => `${name} ${data.points.length}`)).toEqual(['cpu 1', 'latency 1']);
  });

  it.each([
    ['type == METRIC_DATA_TYPE_HISTOGRAM', ['cpu', 'disk']],
    ['HasAttrKeyOnDatapoint("state")', ['latency']],
    ['HasAttrOnDatapoint("state", "idle")', ['latency']],
    ['HasAttrOnDatapoint("state", "user")', ['cpu', 'disk', 'latency']],
  ])('drops metrics where %s', async (condition, kept) => {
    expect(await names({ metrics: { metric: [condition] } }, metrics())).toEqual(kept);
  });

  it('names the rule that dropped each item', async () => {
    const config = { metrics: { metric: ['name == "disk"'], datapoint: ['attributes["state"] == "user"'] } };
    const { explained } = await filter(config, metrics());
    expect(explained).toEqual([
      [state('user'), 'attributes["state"] == "user"'],
      [gauge('disk', state('idle')), 'name == "disk"'],
    ]);
    const all = await filter({ log_conditions: ['scope.name == ""'] }, logs());
    expect(all.explained.map(([item, reason]) => `${item.body}: ${reason}`)).toEqual(
      ['unset', 'debug', 'warn'].map((body) => `${body}: scope.name == ""`),
    );
  });

  it('passes nothing on when all is dropped', async () => {
    expect((await filter({ metrics: { resource: ['attributes["host"] == "a"'] } }, metrics())).output).toBeUndefined();
  });

  it('leaves other signals, and the client, as they are', async () => {
    const input = () => ({ ...logs(), client: { address: '::1', metadata: new Map() } });
    expect((await filter({ traces: { span: [true] }, logs: null }, input())).output).toEqual(input());
  });
});

describe('conditions with an inferred context', () => {
  it('runs each in its own context', async () => {
    const { items } = await filter(
      { trace_conditions: ['spanevent.name == "retry"', 'span.name == "route"'] },
      spans(),
    );
    expect(items.map(({ name, events }) => `${name} ${events.length}`)).toEqual(['path 0', 'pay 1']);
    expect(await names({ trace_conditions: ['scope.name == "http"'] }, spans())).toEqual([]);
  });

  it('takes groups with a context and an error mode', async () => {
    const group = {
      context: 'log',
      error_mode: 'silent',
      conditions: ['HasPrefix(attributes["x"], "a")', 'body == "warn"'],
    };
    const { items, logged } = await filter({ error_mode: 'propagate', log_conditions: [group] }, logs());
    expect([items.length, logged]).toEqual([2, []]);
  });
});

describe('error_mode', () => {
  const failing = { logs: { log_record: ['HasPrefix(attributes["absent"], "a")', 'body == "warn"'] } };

  it('by default warns once and tries the next condition', async () => {
    const { items, logged } = await filter(failing, logs());
    expect(items).toHaveLength(2);
    expect(logged).toEqual(['HasPrefix(attributes["absent"], "a") failed: expected a string but got nil']);
  });

  it('fails the batch with propagate', async () => {
    await expect(filter({ ...failing, error_mode: 'propagate' }, logs())).rejects.toThrow(
      'expected a string but got nil',
    );
  });
});

describe('include and exclude', () => {
  it.each([
    [
      'spans: {include: {match_type: strict, services: [cart]}, exclude: {match_type: regexp, span_names: [^p]}}',
      spans,
      ['route'],
    ],
    ['metrics: {include: {match_type: strict, metric_names: [cpu, latency]}}', metrics, ['cpu', 'latency']],
    ['metrics: {exclude: {match_type: regexp, metric_names: [is]}}', metrics, ['cpu', 'latency']],
    ['metrics: {include: {match_type: strict, resource_attributes: [{key: host, value: b}]}}', metrics, []],
    ['logs: {include: {severity_number: {min: info, match_undefined: true}}}', logs, ['unset', 'warn']],
    ['logs: {include: {severity_number: {min: 5}}}', logs, ['debug', 'warn']],
    ['logs: {exclude: {match_type: strict, record_attributes: [{key: noisy, value: true}]}}', logs, ['unset', 'warn']],
    ['logs: {exclude: {match_type: regexp, bodies: [n], severity_texts: [W]}}', logs, ['unset', 'debug']],
    ['logs: {exclude: {match_type: strict}}', logs, ['unset', 'debug', 'warn']],
  ])('%s', async (config, input, kept) => expect(await names(config, input())).toEqual(kept));
});

describe('a bad config', () => {
  it.each([
    [{ traces: { span: ['true', 'name =='] } }, 'traces.span.1: expected a value, but the text ends'],
    [
      { traces: { span: ['Ismatch(name, "a")'] } },
      'traces.span.0: unknown function "Ismatch" (did you mean "IsMatch"?)',
    ],
    [{ logs: { log_record: ['IsMatch(body, "(")'] } }, 'logs.log_record.0: pattern of IsMatch: "(" is not an RE2'],
    [{ log_conditions: ['body == "a"'] }, 'log_conditions.0: body needs its context in front'],
    [{ log_conditions: [{ conditions: ['span.name == "a"'] }] }, 'log_conditions.0.conditions.0: span.name can not'],
    [{ log_conditions: [{ condition: [] }] }, 'log_conditions.0.condition: unknown key'],
    [{ traces: { spans: [] } }, 'traces.spans: unknown key'],
    [{ logs: { include: { severity_number: { min: 'loud' } } } }, 'logs.include.severity_number.min: "loud" is not'],
    [{ logs: { log_record: ['true'] }, log_conditions: ['log.flags == 1'] }, 'logs: filter logs in one way only'],
  ])('%j', async (config, issue) =>
    expect(await configProblems('filter', config)).toEqual([expect.stringContaining(issue)]),
  );
});
