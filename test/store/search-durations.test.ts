import { afterAll, beforeAll, expect, test } from 'vitest';
import { openEngine, type TestEngine } from '../support/engine';
import { span, START, traces } from '../support/telemetry';

const DURATIONS: [string, bigint][] = [
  ['7ns', 7n],
  ['7us', 7_000n],
  ['8µs', 8_000n],
  ['7ms', 7_000_000n],
  ['7s', 7_000_000_000n],
  ['7m', 420_000_000_000n],
  ['2h', 7_200_000_000_000n],
  ['.5H', 1_800_000_000_000n],
];

let engine: TestEngine;
beforeAll(async () => {
  engine = await openEngine();
  const around = ([text, nanos]: [string, bigint]) =>
    Object.entries({ shorter: -1n, exact: 0n, longer: 1n }).map(([name, more]) =>
      span({ name, endTime: START + nanos + more, attrs: { text } }),
    );
  await engine.send(traces(DURATIONS.flatMap(around)));
});
afterAll(() => engine.stop());

test.each(DURATIONS)('%s parts spans that differ by a nanosecond', async (text) => {
  const found = async (operator: string) => {
    const answer = await engine.get('/api/traces', { q: `text=${text} duration${operator}${text}` });
    return answer.traces.map(({ rootName }: any) => rootName);
  };
  expect(await Promise.all(['<', '=', '>'].map(found))).toEqual([['shorter'], ['exact'], ['longer']]);
});
