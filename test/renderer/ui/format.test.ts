import { expect, test } from 'vitest';
import {
  formatBytes,
  formatDuration,
  formatExactTime,
  formatLogTime,
  formatTime,
  shortTraceId,
} from '../../../renderer/ui/format';

test.each([
  [0, '0 ns'],
  [1234, '1.23 µs'],
  [999_600, '1 ms'],
  [45_670_000, '45.7 ms'],
  [-2e6, '−2 ms'],
  [59.99e9, '1m 0s'],
  [125e9, '2m 5s'],
  [7_260e9, '2h 1m'],
  [90_000e9, '1d 1h'],
])('%d ns reads %s', (nanos, text) => expect(formatDuration(nanos)).toBe(text));

test('sizes use decimal units', () => expect([12, 1_540_000].map(formatBytes)).toEqual(['12 B', '1.54 MB']));

test('times are local, exact in detail, and dated when not of today', () => {
  const date = new Date(2024, 2, 5, 9, 7, 3, 21);
  const time = `${date.getTime()}000789`;
  expect(formatExactTime(time)).toBe('2024-03-05 09:07:03.021000789');
  expect(formatTime(time, date)).toBe('09:07:03.021');
  expect(formatTime(time, new Date(2024, 2, 6))).toBe('Mar 5 09:07:03');
  expect(formatLogTime(time, new Date(2024, 2, 6))).toBe('Mar 5 09:07:03.021');
});

test('a short trace id skips the padding of a 64-bit one', () => {
  expect(shortTraceId('0201d002ac0d6dcf87621bbf24007760')).toBe('0201d002');
  expect(shortTraceId('000000000000000018231c31672495c6')).toBe('18231c31');
});
