import type { Counts, Nanos } from '../../features/common/contract';

const MS_PER_MINUTE = 60_000;

/** Local time, to the millisecond, in a form that sorts. */
export function timeCell(time: Nanos | number): string {
  const date = new Date(typeof time === 'number' ? time : Number(BigInt(time) / 1_000_000n));
  const local = new Date(date.getTime() - date.getTimezoneOffset() * MS_PER_MINUTE);
  return local.toISOString().slice(0, -1).replace('T', ' ');
}

/** Always in milliseconds, so that a column can be compared by eye and by `sort`. */
export const durationCell = (nanos: number): string => `${(nanos / 1e6).toFixed(3)}ms`;

export function describeCounts({ spans, logs, metricPoints }: Counts): string {
  const counts = Object.entries({ span: spans, log: logs, 'metric point': metricPoints });
  return counts.map(([noun, count]) => `${count} ${noun}${count === 1 ? '' : 's'}`).join(', ');
}
