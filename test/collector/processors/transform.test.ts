import { describe, expect, it } from 'vitest';
import { newExemplar, newExponentialHistogramPoint, newSummaryPoint } from '../../../electron/otlp/create';
import { gauge, metric, point } from '../../support/metric-points';
import { attributesOf, batch, log, span } from '../../support/telemetry';
import { configProblems, event, histogram, histogramPoint, runProcessor } from '../component/ottl/support';

const transform = (config, input) => runProcessor('transform', config, input);
const logs = () => batch('logs', [log({ body: '{"user":"a"}' }), log({ body: 'plain' })]);

describe('groups of statements', () => {
  it('infers one context for bare statements, with a cache for each item', async () => {
    const log_statements = [
      'set(resource.attributes["seen"], true)',
      'merge_maps(log.cache, ParseJSON(log.body), "upsert") where IsMatch(log.body, "^{")',
      'set(log.attributes["user"], log.cache["user"])',
    ];
    const { items, output } = await transform({ log_statements }, logs());
    expect(items.map(attributesOf)).toEqual([{ user: 'a' }, { user: null }]);
    expect(attributesOf(output.resources[0].resource)).toEqual({ seen: true });
  });

  it('runs a group only where one of its conditions holds', async () => {
    const group = {
      conditions: ['log.flags == 1', 'log.body == "plain"'],
      statements: ['set(log.severity_text, "P")'],
    };
    const { items } = await transform({ log_statements: [group] }, logs());
    expect(items.map(({ severityText }) => severityText)).toEqual(['', 'P']);
  });

  it.each(['queries', 'statements'])('takes the early style with %s', async (key) => {
    const { items } = await transform({ logs: { [key]: ['set(flags, 1) where body == "plain"'] } }, logs());
    expect(items.map(({ flags }) => flags)).toEqual([0, 1]);
  });

  it('shares a cache between groups that ask for it', async () => {
    const group = (shared_cache, statement) => ({ context: 'log', shared_cache, statements: [statement] });
    const log_statements = [
      group(true, 'set(cache["last"], body)'),
      group(true, 'set(attributes["shared"], cache["last"])'),
      group(false, 'set(attributes["own"], cache["last"])'),
    ];
    expect(attributesOf((await transform({ log_statements }, logs())).items[0])).toEqual({
      shared: 'plain',
      own: null,
    });
  });

  it('reaches scopes, span events and exemplars', async () => {
    const trace_statements = [
      { context: 'scope', statements: ['set(version, "2")'] },
      {
        statements: [
          'set(spanevent.name, Format("%s %d v%s", [span.name, spanevent.dropped_attributes_count, scope.version]))',
        ],
      },
    ];
    const traces = await transform(
      { trace_statements },
      batch('traces', [span({ name: 's', events: [event(), event()] })]),
    );
    expect(traces.items[0].events.map(({ name }) => name)).toEqual(['s 0 v2', 's 0 v2']);
    const input = batch('metrics', [gauge('m', [point({ value: 4n, exemplars: [newExemplar()] })])]);
    const { items } = await transform({ metric_statements: ['set(exemplar.int_value, datapoint.value_int)'] }, input);
    expect(items[0].data.points[0].exemplars[0].value).toBe(4n);
  });

  it('with flatten, parts log records by their new resource', async () => {
    const config = { flatten: { log: true }, log_statements: ['set(resource.attributes["to"], log.body)'] };
    const { output } = await transform(
      config,
      batch(
        'logs',
        ['a', 'b', 'a'].map((body) => log({ body })),
      ),
    );
    const shape = output.resources.map(({ resource, scopes }) => [
      attributesOf(resource).to,
      scopes.map(({ items }) => items.length),
    ]);
    expect(shape).toEqual([
      ['a', [2]],
      ['b', [1]],
    ]);
  });

  it('follows error_mode, which a group may override', async () => {
    const statements = ['set(log.attributes["n"], ParseInt(log.body, 10))', 'set(log.flags, 1)'];
    const ignored = await transform({ log_statements: statements }, logs());
    expect([ignored.items[1].flags, ignored.logged]).toEqual([
      1,
      [expect.stringContaining('ParseInt(log.body, 10)) failed')],
    ]);
    await expect(transform({ error_mode: 'propagate', log_statements: statements }, logs())).rejects.toThrow(
      'not an integer',
    );
    const silent = await transform(
      { error_mode: 'propagate', log_statements: [{ error_mode: 'silent', statements }] },
      logs(),
    );
    expect([silent.items[1].flags, silent.logged]).toEqual([1, []]);
  });
});

describe('metric editors', () => {
  const edit = async (input, ...metric_statements) =>
    (await transform({ error_mode: 'propagate', metric_statements }, batch('metrics', [input]))).items;
  const valuesOf = ({ data }) => data.points.map(({ value }) => value);

  const bucketed = (attributes = {}) =>
    histogramPoint({
      attrs: attributes,
      count: 10n,
      sum: 40,
      min: 0.5,
      max: 20,
      explicitBounds: [1, 5, 10],
      bucketCounts: [1n, 4n, 3n, 2n],
    });
  const latency = () => ({ ...histogram('h', bucketed({ route: '/a' })), unit: 'ms' });
  const summary = () =>
    metric('q', {
      type: 'summary',
      points: [point({ count: 3n, sum: 6, quantiles: [{ quantile: 0.5, value: 2 }] }, newSummaryPoint())],
    });
  const exponential = (...offsets) => {
    const at = (offset) =>
      point({ count: 8n, zeroCount: 2n, positive: { offset, bucketCounts: [2n, 4n] } }, newExponentialHistogramPoint());
    return metric('x', { type: 'exponentialHistogram', temporality: 1, points: offsets.map(at) });
  };

  it('extracts count and sum, which later statements see', async () => {
    const isHistogram = 'where metric.type == METRIC_DATA_TYPE_HISTOGRAM';
    const [, count, sum] = await edit(
      latency(),
      `extract_count_metric(true) ${isHistogram}`,
      `extract_sum_metric(true, ".sum") ${isHistogram}`,
      'convert_sum_to_gauge() where metric.name == "h.sum"',
    );
    expect(count).toMatchObject({
      name: 'h_count',
      unit: '1',
      data: { type: 'sum', temporality: 1, isMonotonic: true },
    });
    expect(sum).toMatchObject({ name: 'h.sum', unit: 'ms', data: { type: 'gauge' } });
    expect([valuesOf(count), valuesOf(sum), attributesOf(sum.data.points[0])]).toEqual([[10n], [40], { route: '/a' }]);
  });

  it.each([
    ['extract_avg_metric()', latency, 'h_avg', 4],
    ['extract_percentile_metric(30.0)', latency, 'h_p30', 3],
    ['extract_percentile_metric(90.0)', latency, 'h_p90', 15],
    ['extract_percentile_metric(75.0)', () => exponential(0), 'x_p75', 2 * Math.SQRT2],
    ['convert_summary_quantile_val_to_gauge()', summary, 'q.quantiles', 2],
    ['convert_summary_count_val_to_sum("delta", true)', summary, 'q_count', 3n],
    ['convert_summary_sum_val_to_sum("delta", true)', summary, 'q_sum', 6],
  ])('%s', async (editor, input, name, value) => {
    const [, added] = await edit(input(), `${editor} where Len(metric.name) == 1`);
    expect([added.name, valuesOf(added)]).toEqual([name, [value]]);
  });

  it('copies a metric, and stops a copy that would never end', async () => {
    const [original, copy] = await edit(
      gauge('g', [point({ value: 5n })]),
      'copy_metric(name="c") where metric.name == "g"',
      'convert_gauge_to_sum("cumulative", true) where metric.name == "c"',
      'scale_metric(2.5, "kB") where metric.name == "c"',
    );
    expect([valuesOf(original), valuesOf(copy), copy.unit, copy.data.temporality]).toEqual([[5n], [12n], 'kB', 2]);
    await expect(edit(latency(), 'copy_metric()')).rejects.toThrow('keeps matching the metrics that it makes');
  });

  const cores = () =>
    gauge(
      'g',
      [1n, 2n, 10n, 7n].map((value, i) => point({ value, attrs: { core: `${i}`, host: i < 3 ? 'a' : 'b' } })),
    );

  it.each([
    ['sum', [13n, 7n]],
    ['mean', [4n, 7n]],
    ['median', [2n, 7n]],
    ['min', [1n, 7n]],
    ['max', [10n, 7n]],
    ['count', [3n, 7n]],
  ])('aggregates by %s', async (how, values) => {
    const [result] = await edit(cores(), `aggregate_on_attributes("${how}", ["host"])`);
    expect([valuesOf(result), result.data.points.map(attributesOf)]).toEqual([values, [{ host: 'a' }, { host: 'b' }]]);
  });

  it('aggregates the points that have certain values, but not across times', async () => {
    const input = cores();
    input.data.points[2].time = 1n;
    const [result] = await edit(input, 'aggregate_on_attribute_value("sum", "core", ["0", "1", "2"], "low")');
    expect(valuesOf(result)).toEqual([3n, 10n, 7n]);
  });

  it('adds up histograms', async () => {
    const sum = 'aggregate_on_attributes("sum", [])';
    const [explicit] = await edit(histogram('h', bucketed({ a: 1n }), { ...bucketed({ a: 2n }), max: 30 }), sum);
    expect(explicit.data.points).toMatchObject([
      { count: 20n, sum: 80, min: 0.5, max: 30, bucketCounts: [2n, 8n, 6n, 4n] },
    ]);
    const [near] = await edit(exponential(1, 0), sum);
    expect(near.data.points).toMatchObject([
      { count: 16n, zeroCount: 4n, positive: { offset: 0, bucketCounts: [2n, 6n, 4n] } },
    ]);
    const [far] = await edit(exponential(0, 2 ** 30), sum);
    expect(far.data.points[0].positive.bucketCounts.filter(Boolean)).toEqual([6n, 6n]);
  });

  it.each([
    ['merge_histogram_buckets(5)', latency, [1, 10], [1n, 7n, 2n]],
    ['merge_histogram_buckets(3, method="limit_buckets")', latency, [5], [5n, 5n]],
    ['scale_metric(2.0)', latency, [2, 10, 20], [1n, 4n, 3n, 2n]],
    ['convert_exponential_histogram_to_histogram("upper", [0.0, 3.0])', () => exponential(0), [0, 3], [2n, 2n, 4n]],
    ['convert_exponential_histogram_to_histogram("midpoint", [0.0, 3.0])', () => exponential(0), [0, 3], [2n, 6n, 0n]],
    ['convert_exponential_histogram_to_histogram("uniform", [0.0, 3.0])', () => exponential(0), [0, 3], [2n, 4n, 2n]],
  ])('%s', async (editor, input, explicitBounds, bucketCounts) => {
    expect((await edit(input(), editor))[0].data.points).toMatchObject([{ explicitBounds, bucketCounts }]);
  });
});

describe('set_semconv_span_name', () => {
  it.each([
    [2, { 'http.request.method': 'GET', 'http.route': '/cart/{id}' }, 'GET /cart/{id}'],
    [3, { 'http.method': '_OTHER', 'http.route': '/ignored' }, '_OTHER'],
    [2, { 'rpc.system': 'grpc', 'rpc.service': 'shop.Cart', 'rpc.method': 'Get' }, 'shop.Cart/Get'],
    [
      3,
      {
        'db.system.name': 'postgresql',
        'db.operation.name': 'SELECT',
        'db.namespace': 'shop',
        'db.collection.name': 'carts',
      },
      'SELECT shop.carts',
    ],
    [3, { 'db.system': 'redis', 'server.address': 'cache', 'server.port': 6379n }, 'cache:6379'],
    [
      4,
      { 'messaging.system': 'kafka', 'messaging.operation.name': 'send', 'messaging.destination.temporary': true },
      'send (temporary)',
    ],
    [1, { 'http.request.method': 'GET' }, 'old'],
  ])('kind %i with %o', async (kind, attributes, name) => {
    const config = { trace_statements: ['set_semconv_span_name("1.43.0", "was")'] };
    const { items } = await transform(config, batch('traces', [span({ name: 'old', kind, attrs: attributes })]));
    expect([items[0].name, attributesOf(items[0]).was]).toEqual([name, name === 'old' ? undefined : 'old']);
  });
});

describe('a bad config', () => {
  it.each([
    ['log_statements: ["set(log.body, 1)", "set(body, 1)"]', ['log_statements.1: body needs its context in front']],
    [
      'log_statements: [{context: log, conditions: [bodi == 1], statements: ["set(body, Sha256(body))", "set("]}]',
      [
        'log_statements.0.conditions.0: unknown path "bodi"',
        'log_statements.0.statements.0: value of set: unknown function "Sha256" (did you mean "SHA256"?)',
        'log_statements.0.statements.1: expected',
      ],
    ],
    [
      'metric_statements: [convert_sum_to_gauge(), "set(datapoint.flags, 0)"]',
      ['metric_statements.0: convert_sum_to_gauge needs the metric context'],
    ],
    ['log_statements: [{context: span}]', ['log_statements.0.context: must be resource, scope or log']],
    ['log_statements: [{context: log, statement: []}]', ['log_statements.0.statement: unknown key']],
    [
      'log_statements: ["clear(log.body)", {statements: []}]',
      ['log_statements: the list mixes lines of OTTL and groups'],
    ],
    ['profile_statements: []', ['profile_statements: has no effect']],
  ])('%s', async (config, problems) => {
    expect(await configProblems('transform', config)).toEqual(
      problems.map((problem) => expect.stringContaining(problem)),
    );
  });
});
