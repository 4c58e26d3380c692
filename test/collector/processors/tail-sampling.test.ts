import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { parse } from 'yaml';
import { newSpanEvent } from '../../../electron/otlp/create';
import { RetryableError } from '../../../electron/otlp/errors';
import { TRACE_IDS, startProcessor } from '../../support/components';
import { attributesOf, batch, itemsOf, span } from '../../support/telemetry';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const ALL = [{ name: 'all', type: 'always_sample' }];
const ERRORS = [{ name: 'errors', type: 'status_code', status_code: { status_codes: ['ERROR'] } }];
const spanOf = (trace: number, fields = {}) => span({ traceId: TRACE_IDS[trace], ...fields });
const traceNumbers = (batches) => itemsOf(...batches).map(({ traceId }) => TRACE_IDS.indexOf(traceId));

async function start(config, downstream?) {
  const run = await startProcessor('tail_sampling', 'traces', config, downstream);
  return { ...run, send: (...spans) => run.processor.process(batch('traces', spans)) };
}

describe('policies', () => {
  const MS = 1_000_000n;
  async function sampled(policies: string) {
    const { processor, send, emitted } = await start({ policies: parse(`[${policies}]`) });
    await send(
      spanOf(0, { statusCode: 2, attrs: { code: 500n } }),
      spanOf(1, { startTime: MS, endTime: 2n * MS, attrs: { route: '/health' } }),
      spanOf(1, { startTime: 90n * MS, endTime: 102n * MS, flags: 1 }),
      spanOf(2, {
        traceState: 'a=b,k=v',
        attrs: { vip: true, code: 200n },
        events: [{ ...newSpanEvent(), name: 'retry' }],
      }),
    );
    await processor.process(batch('traces', [spanOf(3)], { route: '/pay' }));
    await processor.flush();
    return [...new Set(traceNumbers(emitted))];
  }
  const policy = (type: string, settings = '') => `{name: ${type}, type: ${type}, ${type}: {${settings}}}`;
  const errors = policy('status_code', 'status_codes: [ERROR]');
  const coded = policy('numeric_attribute', 'key: code, min_value: 100');
  const all = policy('always_sample');

  test.each([
    [errors, [0]],
    [policy('latency', 'threshold_ms: 100'), [1]],
    [policy('latency', 'threshold_ms: 101'), []],
    [policy('latency', 'threshold_ms: 5, upper_threshold_ms: 100'), []],
    [policy('span_count', 'min_spans: 2'), [1]],
    [policy('trace_flags'), [1]],
    [policy('trace_state', 'key: k, values: [v]'), [2]],
    [policy('numeric_attribute', 'key: code, min_value: 200, max_value: 299'), [2]],
    [policy('boolean_attribute', 'key: vip, value: true'), [2]],
    [policy('string_attribute', 'key: route, values: [/pay]'), [3]],
    [
      policy('string_attribute', 'key: route, values: [heal], enabled_regex_matching: true, invert_match: true'),
      [0, 2, 3],
    ],
    [policy('ottl_condition', `span: ['attributes["code"] > 400'], spanevent: ['name == "retry"']`), [0, 2]],
    [policy('rate_limiting', 'spans_per_second: 1'), [0, 2]],
    [policy('bytes_limiting', 'bytes_per_second: 1, burst_capacity: 80'), [0]],
    [policy('not', `not_sub_policy: ${coded}`), [1, 3]],
    [policy('and', `and_sub_policy: [${coded}, ${policy('not', `not_sub_policy: ${errors}`)}]`), [2]],
    [`${errors}, ${policy('trace_flags')}`, [0, 1]],
    [`${all}, ${policy('drop', `drop_sub_policy: [${coded}]`)}`, [1, 3]],
    [
      policy(
        'composite',
        `max_total_spans_per_second: 4, composite_sub_policy: [${coded}, ${all}], rate_allocation: [{policy: numeric_attribute, percent: 25}, {policy: always_sample}]`,
      ),
      [0, 1],
    ],
  ])('%s', async (policies, expected) => {
    expect(await sampled(policies)).toEqual(expected);
  });

  test('probabilistic keeps the traces that Collector 0.159 keeps', async () => {
    const { processor, send, emitted } = await start(
      `policies: [${policy('probabilistic', 'sampling_percentage: 20')}]`,
    );
    await send(...TRACE_IDS.map((_, trace) => spanOf(trace)));
    await processor.flush();
    expect(traceNumbers(emitted)).toEqual([1, 2, 20, 31, 34, 38]);
  });

  test('a condition that does not compile is left out with a warning, if errors are to be ignored', async () => {
    const withMode = (mode) => policy('ottl_condition', `error_mode: ${mode}, span: ['name == "', 'status.code == 2']`);
    expect((await start(`policies: [${withMode('ignore')}]`)).warned).toEqual(['policies.0.ottl_condition.span.0']);
    expect(await sampled(withMode('ignore'))).toEqual([0]);
    await expect(sampled(withMode('propagate'))).rejects.toThrow('policies.0.ottl_condition.span.0');
  });

  test.each([
    [`${all}, ${all}`, 'the same name'],
    ['{type: always_sample}', 'needs a name'],
    [policy('slow'), 'policies.0.type'],
    [policy('latency', 'threshold: 5'), 'policies.0.latency.threshold: unknown key'],
    [policy('string_attribute', 'key: k, values: ["("], enabled_regex_matching: true'), 'not an RE2'],
  ])('refuses %s', async (policies, message) => {
    await expect(sampled(policies)).rejects.toThrow(message);
  });
});

test('decides on the whole trace after decision_wait, and late spans follow', async () => {
  const { processor, send, emitted, explained } = await start({ decision_wait: '1s', policies: ERRORS });
  await processor.process(batch('traces', [spanOf(0), spanOf(1)], { service: 'first' }));
  await vi.advanceTimersByTimeAsync(900);
  await send(spanOf(0, { statusCode: 2 }));
  expect(emitted).toEqual([]);
  await vi.advanceTimersByTimeAsync(200);
  expect(emitted[0].resources.map(({ resource }) => attributesOf(resource))).toEqual([{ service: 'first' }, {}]);
  await send(spanOf(0), spanOf(1, { statusCode: 2 }));
  await vi.advanceTimersByTimeAsync(5000);
  expect(traceNumbers(emitted)).toEqual([0, 0, 0]);
  expect(explained.map(([, reason]) => reason)).toEqual([
    'sampled by policy errors',
    'sampled by policy errors',
    'no policy sampled it (errors)',
    'late span of a decided trace: sampled by policy errors',
    'late span of a decided trace: no policy sampled it (errors)',
  ]);
});

test('a root brings the decision forward', async () => {
  const { send, emitted } = await start({ decision_wait_after_root_received: '1s', policies: ALL });
  await send(spanOf(0, { parentSpanId: 'c'.repeat(16) }), spanOf(1));
  await vi.advanceTimersByTimeAsync(1100);
  expect(traceNumbers(emitted)).toEqual([1]);
});

test.each([
  [{ num_traces: 2 }, 'pushed out before its decision'],
  [{ maximum_trace_size_bytes: 500 }, 'larger than maximum_trace_size_bytes'],
])('%j drops a trace and says why', async (limits, reason) => {
  const { processor, send, emitted, explained } = await start({ ...limits, policies: ALL });
  await send(spanOf(0, { name: 'x'.repeat(500) }), spanOf(1), spanOf(2));
  await processor.flush();
  expect(traceNumbers(emitted)).toEqual([1, 2]);
  expect(explained[0][1]).toContain(reason);
});

test('block_on_overflow refuses new traces instead', async () => {
  const { processor, send, emitted } = await start({ num_traces: 1, block_on_overflow: true, policies: ALL });
  await send(spanOf(0));
  await expect(send(spanOf(0), spanOf(1))).rejects.toBeInstanceOf(RetryableError);
  await send(spanOf(0));
  await processor.flush();
  expect(traceNumbers(emitted)).toEqual([0, 0]);
});

test('a trace that never ends is decided early rather than held without bound', async () => {
  const { processor, explained } = await start({ policies: ERRORS });
  const half = () => batch('traces', Array(125_001).fill(spanOf(0)));
  await processor.process(half());
  expect(explained.length).toBe(0);
  await processor.process(half());
  expect(explained.length).toBe(250_002);
});

test('sampled spans that are refused downstream are sent again, once', async () => {
  const downstream = vi.fn().mockRejectedValueOnce(new RetryableError('busy'));
  const { send, emitted } = await start({ decision_wait: '1s', policies: ALL }, downstream);
  await send(spanOf(0));
  await vi.advanceTimersByTimeAsync(10_000);
  expect(downstream).toHaveBeenCalledTimes(2);
  expect(traceNumbers(emitted)).toEqual([0]);
});
