import { once } from 'node:events';
import { connect } from 'node:net';
import { StatsD } from 'hot-shots';
import { describe, expect, test } from 'vitest';
import { toAttributes } from '../../../electron/otlp/attributes';
import { ANY_PORT, sendDatagrams, startListener } from '../../support/listening';
import { createReceiver, eventually, metricIn, pointsIn } from '../../support/scraping';
import { itemsOf } from '../../support/telemetry';

describe('statsd', () => {
  /** A set is refused, which shows that all before it has arrived. Stopping ends the interval. */
  async function aggregated(config, send: (port: number) => Promise<unknown>) {
    const { port, refusals, receiver, batches } = await startListener('statsd', { ...ANY_PORT, ...config });
    await send(port);
    await eventually(() => expect(refusals.at(-1)).toBe('the type is not one of c, g, ms, h and d'));
    await receiver.shutdown!();
    return { batch: batches[0], refusals: refusals.slice(0, -1) };
  }
  const lines = (config, text: string) => aggregated(config, (port) => sendDatagrams(port, `${text}\nend:1|s`));

  test.each(['udp', 'tcp'] as const)('adds up what hot-shots sends over %s', async (protocol) => {
    const { batch, refusals } = await aggregated({ transport: protocol, enable_metric_type: true }, async (port) => {
      const client = new StatsD({ host: '127.0.0.1', port, protocol, maxBufferSize: 1000, datadog: false } as any);
      client.increment('hits', 2, { route: '/a:b', env: 'dev' });
      client.increment('hits', 3, { env: 'dev', route: '/a:b' });
      client.gauge('queue', 10);
      client.gaugeDelta('queue', -2.5);
      client.timing('wait', 12);
      client.timing('wait', 30);
      client.distribution('size', 7);
      client.set('users', 1);
      await new Promise((done) => client.close(done));
    });
    expect(refusals).toEqual([]);
    expect(metricIn(batch, 'hits').data).toMatchObject({ type: 'sum', temporality: 1, isMonotonic: false });
    expect(pointsIn(batch, 'hits')).toMatchObject([
      { value: 5n, attributes: { env: 'dev', route: '/a:b', metric_type: 'counter' } },
    ]);
    expect(['queue', 'wait', 'size'].map((name) => pointsIn(batch, name).map(({ value }) => value))).toEqual([
      [7.5],
      [12, 30],
      [7],
    ]);
  });

  test('weighs sampled values in counters, summaries and histograms', async () => {
    const histogram = { max_size: 4, explicit_buckets: [{ matcher_pattern: '^fixed', buckets: [1, 10] }] };
    const timer_histogram_mapping = [
      { statsd_type: 'timing', observer_type: 'summary', summary: { percentiles: [0, 50, 90, 100] } },
      { statsd_type: 'histogram', observer_type: 'histogram', histogram },
    ];
    const text = 'c:1|c|@0.1|T1700000000\nt:30|ms\nt:10|ms|@0.25\nfixed:1:10:11|h|@0.5\nfree:2:3:16:0:-2|d';
    const { batch } = await lines({ timer_histogram_mapping }, text);
    expect(pointsIn(batch, 'c')).toMatchObject([{ value: 10n, time: 1_700_000_000_000_000_000n }]);
    expect(pointsIn(batch, 't')).toMatchObject([
      { count: 5n, sum: 70, quantiles: [10, 10, 30, 30].map((value) => ({ value })) },
    ]);
    expect(pointsIn(batch, 'fixed')).toMatchObject([
      { count: 6n, sum: 44, min: 1, max: 11, bucketCounts: [2n, 2n, 2n] },
    ]);
    // At scale 0 the buckets are (1, 2], (2, 4], (4, 8] and (8, 16].
    expect(pointsIn(batch, 'free')).toMatchObject([
      {
        scale: 0,
        count: 5n,
        zeroCount: 1n,
        min: -2,
        positive: { offset: 0, bucketCounts: [1n, 1n, 0n, 1n] },
        negative: { offset: 0, bucketCounts: [1n] },
      },
    ]);
  });

  test('takes 0 and an empty list for the defaults', async () => {
    const timer_histogram_mapping = [
      { statsd_type: 'timing', observer_type: 'summary', summary: { percentiles: [] } },
      { statsd_type: 'histogram', observer_type: 'histogram', histogram: { max_size: 0 } },
    ];
    const { batch } = await lines({ timer_histogram_mapping }, 't:1|ms\nh:1:2|h');
    expect(pointsIn(batch, 't')[0].quantiles.map(({ quantile }) => quantile)).toEqual([0, 0.1, 0.5, 0.9, 0.95, 1]);
    // From 1 to 2 there are 129 buckets at scale 7, and 257 at scale 8.
    expect(pointsIn(batch, 'h')).toMatchObject([{ scale: 7 }]);
  });

  test('warns of options that have no effect', async () => {
    const timer_histogram_mapping = [{ statsd_type: 'timing', observer_type: 'gauge', histogram: { max_size: 9 } }];
    const { warned } = await createReceiver('statsd', { timer_histogram_mapping, dialer: { timeout: '1s' } });
    expect(warned).toEqual(['timer_histogram_mapping.0.histogram', 'dialer']);
  });

  test('reports each bad line and keeps the good ones', async () => {
    const { batch, refusals } = await lines({}, 'junk\nok:1|c\r\n\na:NaN|g\na:1|c|#bare\nok:1|c');
    expect(itemsOf(batch)).toMatchObject([{ name: 'ok', data: { points: [{ value: 2n }] } }]);
    expect(refusals).toEqual([
      'a line is not name:value|type',
      'the value is not a finite number',
      'a tag has no value, which needs enable_simple_tags',
    ]);
  });

  test('hands on each interval, and ends one early that fills up', async () => {
    const timed = await startListener('statsd', { ...ANY_PORT, aggregation_interval: '20ms' });
    await sendDatagrams(timed.port, 'a:1|c');
    expect(pointsIn(await timed.batch(), 'a')).toHaveLength(1);

    const filled = await startListener('statsd', { ...ANY_PORT, transport: 'tcp', aggregation_interval: '1h' });
    connect(filled.port, '127.0.0.1').end(`t${':1'.repeat(30_000)}|ms\n`.repeat(4));
    expect(itemsOf(await filled.batch())[0].data.points.length).toBe(120_000);
  });
});

describe('carbon', () => {
  test('reads lines however TCP cuts them, and reports the bad ones', async () => {
    const { port, batches, batch, refusals } = await startListener('carbon', ANY_PORT);
    const socket = connect(port, '127.0.0.1');
    const bytes = Buffer.from(
      `a.b;dc=eu 9007199254740993 1700000000\r\ncafé 1.5 1700000000.25\nno value\n${'x'.repeat(200_000)}\nlast 1 -1`,
    );
    const inCharacter = bytes.indexOf('é') + 1;
    socket.write(bytes.subarray(0, inCharacter));
    await batch();
    await once(socket.end(bytes.subarray(inCharacter)).resume(), 'close');
    const last = await batch((each) => metricIn(each, 'last'));
    expect(itemsOf(...batches).slice(0, 2)).toMatchObject([
      {
        name: 'a.b',
        data: { type: 'gauge', points: [{ value: 9_007_199_254_740_993n, attributes: [{ key: 'dc', value: 'eu' }] }] },
      },
      { name: 'café', data: { points: [{ value: 1.5, time: 1_700_000_000_250_000_000n }] } },
    ]);
    expect(pointsIn(last, 'last')[0].time).toBeGreaterThan(1_700_000_001_000_000_000n);
    expect(refusals).toEqual(['a line is not "path value timestamp"', 'a line is over 65535 characters']);
  });

  test('takes NaN and infinities, and warns of a dialer', async () => {
    const config = { ...ANY_PORT, transport: 'udp', dialer: { timeout: '1s' } };
    const { port, batch, warned } = await startListener('carbon', config);
    await sendDatagrams(port, 'a nan 1\nb -Inf 1\nc infinity 1\n');
    expect(itemsOf(await batch()).map(({ data }) => data.points[0].value)).toEqual([NaN, -Infinity, Infinity]);
    expect(warned).toEqual(['dialer']);
  });

  test('takes names and attributes from paths by rules', async () => {
    const rule = {
      regexp: '^(?P<key_dc>)(?P<key_host>\\w+)\\.(?P<name_1>\\w+)\\.(?P<name_0>\\w+)$',
      name_prefix: 'rpc',
      labels: { k: 'v', dc: 'eu' },
      type: 'cumulative',
    };
    const parser = { type: 'regex', config: { rules: [rule], name_separator: '_' } };
    const { port, batch } = await startListener('carbon', { ...ANY_PORT, transport: 'udp', parser });
    await sendDatagrams(port, 'box.count.get 3 1\nother 1 1\n');
    const received = await batch();
    expect(itemsOf(received).map(({ name, data }) => [name, data.type])).toEqual([
      ['rpc_get_count', 'sum'],
      ['other', 'gauge'],
    ]);
    expect(metricIn(received, 'rpc_get_count').data.points[0].attributes).toEqual(
      toAttributes({ dc: 'eu', host: 'box', k: 'v' }),
    );
    await expect(createReceiver('carbon', { parser: { type: 'regex' } })).rejects.toThrow('config::rules');
  });
});
