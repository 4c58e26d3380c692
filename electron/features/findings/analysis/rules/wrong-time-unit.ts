import type { Signal } from '../../../../otlp/model';
import { WRONG_UNITS } from '../../../../otlp/time-problems';
import type { WrongUnit } from '../../../../otlp/time-problems';
import { groupBy } from '../../../../shared/group-by';
import { totalCount, unitOf } from '../finding';
import type { Rule } from '../finding';

/** A service's records with a time that makes sense only in another unit. */
export interface MistimedRecords {
  service: string;
  signal: Signal;
  unit: WrongUnit;
  count: number;
  key: number;
}

export const wrongTimeUnit: Rule<{ mistimed: MistimedRecords[] }> = {
  id: 'wrong-time-unit',
  level: 'warning',
  find: ({ mistimed }) =>
    [...groupBy(mistimed, ({ service, unit }) => `${unit} ${service}`).values()].map((records) => {
      const [{ service, unit }] = records;
      return {
        subject: [service, unit],
        title: `${service} sends times in ${unit}`,
        services: [service],
        count: totalCount(records),
        unit: unitOf(records),
        why: 'OTLP takes nanoseconds since the epoch, so these times fall in January 1970, outside any recent time range. Such spans are left out of axes, rates and percentiles.',
        fix: `Where the time is set by hand, multiply it by ${WRONG_UNITS[unit].toLocaleString('en')}, or leave it to the SDK.`,
        examples: records.map(({ key }) => ({ key })),
      };
    }),
};
