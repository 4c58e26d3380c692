import { describe, expect, test } from 'vitest';
import { TRACE_IDS, processed, startProcessor } from '../../support/components';
import { attributesOf, batch, itemsOf, log, span } from '../../support/telemetry';

const kept = async (config, signal, items) =>
  itemsOf(await processed('probabilistic_sampler', config, batch(signal, items)));

describe('keeps and marks what Collector 0.159 does', () => {
  test.each([
    [{ sampling_percentage: 15.3, hash_seed: 22 }, [3, 12, 13, 25, 32, 35, 37], 'ot=rv:ff8030661a801f;th:d8d8'],
    [{ sampling_percentage: 10, mode: 'proportional' }, [0, 8, 21, 24, 30, 34], 'ot=th:e666'],
  ])('spans with %j', async (config, indexes, firstState) => {
    const spans = await kept(
      config,
      'traces',
      TRACE_IDS.map((traceId) => span({ traceId })),
    );
    expect(spans.map(({ traceId }) => TRACE_IDS.indexOf(traceId))).toEqual(indexes);
    expect(spans[0].traceState).toBe(firstState);
  });

  test('log records by an attribute', async () => {
    const config = { sampling_percentage: 20, hash_seed: 22, attribute_source: 'record', from_attribute: 'id' };
    const logs = await kept(
      config,
      'logs',
      TRACE_IDS.map((_, id) => log({ attrs: { id: BigInt(id) } })),
    );
    expect(logs.map((record) => attributesOf(record).id).join()).toBe(
      '0,1,2,3,6,7,10,11,12,13,15,24,25,26,28,29,38,39',
    );
    expect(attributesOf(logs[0])).toEqual({
      id: 0n,
      'sampling.randomness': 'ded807ccf34849',
      'sampling.threshold': 'ccd',
    });
  });
});

test.each([
  ['proportional', 'v=1,ot=th:8;x:y', 'ot=th:c;x:y,v=1'],
  ['equalizing', 'ot=th:4', 'ot=th:8'],
  ['equalizing', 'ot=th:e', 'ot=th:e'],
  ['equalizing', 'ot=rv:7fffffffffffff', undefined],
  ['hash_seed', 'ot=th:8', undefined],
  ['proportional', 'not a trace state', undefined],
])('half in mode %s turns %j into %j', async (mode, traceState, expected) => {
  const [output] = await kept({ sampling_percentage: 50, mode }, 'traces', [
    span({ traceId: 'f'.repeat(32), traceState }),
  ]);
  expect(output?.traceState).toBe(expected);
});

test('priorities override the percentage', async () => {
  const prioritized = (priority) => [span({ attrs: { 'sampling.priority': priority } })];
  expect(await kept({ sampling_percentage: 0 }, 'traces', prioritized('1'))).toHaveLength(1);
  expect(await kept({ sampling_percentage: 100 }, 'traces', prioritized(0n))).toHaveLength(0);
  const logs = TRACE_IDS.map((traceId) => log({ traceId, attrs: { p: 100n } }));
  expect(await kept({ sampling_percentage: 1, sampling_priority: 'p' }, 'logs', logs)).toHaveLength(40);
});

test.each([true, false])('a log record with nothing to sample by follows fail_closed: %s', async (fail_closed) => {
  const { processor, explained } = await startProcessor('probabilistic_sampler', 'logs', {
    sampling_percentage: 99,
    fail_closed,
  });
  const record = log();
  expect(itemsOf(processor.process(batch('logs', [record])))).toHaveLength(fail_closed ? 0 : 1);
  expect(explained).toEqual([[record, expect.stringContaining('no trace id or attribute to sample by')]]);
});
