import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { FIXTURES, readCases, requestsOf } from './cases';
import { STILL_DIFFERENT, WARNED_OF } from './exceptions';
import { comparable, runCase } from './run-case';

const WOULD_NOT_START = /Collector.* (would not start|refuses)/;

beforeAll(() => {
  vi.stubEnv('TZ', 'UTC');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date', 'performance'] });
});
afterAll(() => void vi.useRealTimers().unstubAllEnvs());

describe.each(readdirSync(FIXTURES))('the same results as a Collector: %s', (file) => {
  const cases = readCases(join(FIXTURES, file));
  for (const each of cases) {
    (STILL_DIFFERENT.includes(each.name) ? test.fails : test)(each.name, async () => {
      const { output, problems } = await runCase(each, requestsOf(each, cases), vi.advanceTimersByTimeAsync);
      const isFlagged = output.invalid === true || problems.some((problem) => WOULD_NOT_START.test(problem));
      expect(isFlagged, problems.join('\n')).toBe(each.expected.invalid === true);
      if (isFlagged) return;
      const warning = WARNED_OF[each.name];
      if (warning) return expect(problems.join('\n')).toMatch(warning);
      if (each.expected.refused) expect(output).toEqual(each.expected);
      expect(comparable(output)).toEqual(comparable(each.expected));
    });
  }
});
