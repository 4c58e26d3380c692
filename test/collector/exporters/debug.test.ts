import { afterEach, describe, expect, test, vi } from 'vitest';
import { fixed, shortest } from '../../../electron/collector/exporters/debug/scalars';
import { newExponentialHistogramPoint, newHistogramPoint } from '../../../electron/otlp/create';
import { startExporter } from '../../support/components';
import { gauge, metric, point } from '../../support/metric-points';
import { batch, log, span } from '../../support/telemetry';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

function capture(stream: 'stdout' | 'stderr') {
  const output = { text: '' };
  vi.spyOn(process[stream], 'write').mockImplementation((text, done: any) => {
    output.text += text;
    done?.();
    return true;
  });
  return output;
}

async function printed(config, input, type = 'debug') {
  const { exporter } = await startExporter(type, { use_internal_logger: false, ...config });
  const output = capture('stdout');
  await exporter.export(input);
  return output.text.split('\n');
}

test('by default logs a summary line to stderr', async () => {
  const { exporter } = await startExporter('debug', {});
  const output = capture('stderr');
  await exporter.export(batch('traces', [span(), span()]));
  expect(output.text).toMatch(
    /^\S+Z\tinfo\tTraces\t\{"otelcol.component.id": "debug", "resource spans": 1, "spans": 2\}\n$/,
  );
});

test('normal has a line for each point', async () => {
  const histogram = point(
    { count: 3n, sum: 2.5e6, explicitBounds: [0.5], bucketCounts: [1n, 2n] },
    newHistogramPoint(),
  );
  const buckets = { offset: -1, bucketCounts: [2n] };
  const exponential = point({ count: 5n, zeroCount: 3n, positive: buckets }, newExponentialHistogramPoint());
  const metrics = [
    gauge('g', [point({ value: 7n, attrs: { a: 'x', b: true } })]),
    metric('h', { type: 'histogram', temporality: 1, points: [histogram] }),
    metric('e', { type: 'exponentialHistogram', temporality: 1, points: [exponential] }),
  ];
  expect(
    await printed({ verbosity: 'normal' }, batch('metrics', metrics, { r: 1n }, { name: 'lib', version: '2' })),
  ).toEqual([
    'Metrics\t{"resource metrics": 1, "metrics": 3, "data points": 3}',
    'ResourceMetrics #0 r=1',
    'ScopeMetrics #0 lib@2',
    'g{a=x,b=true} 7',
    'h{} count=3 sum=2.5e+06 le0.5=1 2',
    'e{} count=5 zero=3 le1=2',
    '',
    '',
  ]);
});

test.each([
  ['debug', { verbosity: 'Detailed' }],
  ['logging', { loglevel: 'debug' }],
])('%s with %j has a line for each field', async (type, config) => {
  const record = log({ time: 1_700_000_000_120_000_000n, severityNumber: 10, body: [1n, 'a'], attrs: { n: 1.5 } });
  expect((await printed(config, batch('logs', [record]), type)).slice(1, -2)).toEqual([
    'ResourceLog #0',
    'Resource SchemaURL: ',
    'ScopeLogs #0',
    'ScopeLogs SchemaURL: ',
    'InstrumentationScope  ',
    'LogRecord #0',
    'ObservedTimestamp: 1970-01-01 00:00:00 +0000 UTC',
    'Timestamp: 2023-11-14 22:13:20.12 +0000 UTC',
    'SeverityText: ',
    'SeverityNumber: Info2(10)',
    'Body: Slice([1,"a"])',
    'Attributes:',
    '     -> n: Double(1.5)',
    'Trace ID: ',
    'Span ID: ',
    'Flags: 0',
  ]);
});

test.each(['normal', 'detailed'])('%s escapes control characters', async (verbosity) => {
  const name = 'a\x1b[2Jb\nc\x9b\u202e';
  const text = (await printed({ verbosity }, batch('traces', [span({ name, attrs: { [name]: name } })]))).join('\n');
  expect(text.split(String.raw`a\u001b[2Jb\nc\u009b\u202e`)).toHaveLength(4);
});

test('sampling passes the first messages of each second, then every nth', async () => {
  vi.useFakeTimers();
  const { exporter } = await startExporter('debug', { sampling_initial: 2, sampling_thereafter: 3 });
  const output = capture('stderr');
  const send = (count) =>
    exporter.export(
      batch(
        'logs',
        Array.from({ length: count }, () => log()),
      ),
    );
  for (let count = 1; count <= 8; count++) await send(count);
  vi.advanceTimersByTime(1000);
  await send(9);
  expect(output.text.match(/\d(?=\}\n)/g)).toEqual(['1', '2', '5', '8', '9']);
});

test('a file among output_paths is a warning, and output_paths needs its own logger', async () => {
  const { warned } = await startExporter('debug', { use_internal_logger: false, output_paths: ['stderr', 'out.log'] });
  expect(warned).toEqual(['output_paths.1']);
  await expect(startExporter('debug', { output_paths: ['stdout'] })).rejects.toThrow('use_internal_logger');
});

describe('doubles are printed as Go prints them', () => {
  test.each([
    [0.0078125, '0.0078125', '0.007812'],
    [0.0234375, '0.0234375', '0.023438'],
    [-0.00001, '-1e-05', '-0.000010'],
    [1e21, '1e+21', '1000000000000000000000.000000'],
    [Infinity, '+Inf', '+Inf'],
  ])('%d', (value, short, long) => expect([shortest(value), fixed(value)]).toEqual([short, long]));
});
