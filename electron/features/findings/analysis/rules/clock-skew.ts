import { distinctSorted } from '../finding';
import type { Rule } from '../finding';

/** Some SDKs read the clock in whole milliseconds, so times this close are in no certain order. */
export const CLOCK_TOLERANCE_NS = 2_000_000n;

/** Spans that start before their parent in another service, by more than the tolerance. */
export interface EarlyChildren {
  parentService: string;
  service: string;
  /** The child consumes a message, or the parent produces one. A consumer may be waiting before the message exists. */
  isAsynchronous: boolean;
  count: number;
  greatestLeadMs: number;
  keys: number[];
}

const leadText = (ms: number): string => (ms < 1000 ? `${Math.round(ms)} ms` : `${(ms / 1000).toFixed(1)} s`);

export const clockSkew: Rule<{ earlyChildren: EarlyChildren[] }> = {
  id: 'clock-skew',
  level: 'warning',
  find: ({ earlyChildren }) =>
    earlyChildren
      .filter(({ isAsynchronous }) => !isAsynchronous)
      .map(({ parentService, service, count, greatestLeadMs, keys }) => ({
        subject: [parentService, service],
        title: `The clock of ${service} is behind that of ${parentService}`,
        services: distinctSorted([parentService, service]),
        count,
        unit: 'span',
        why: `Spans of ${service} start up to ${leadText(greatestLeadMs)} before the call that caused them, so waterfalls, network times and the order of logs mislead.`,
        fix: 'Synchronise both machines with NTP. The clock of a virtual machine (Docker Desktop, WSL) can drift while its host sleeps: restart it.',
        examples: keys.map((key) => ({ key })),
      })),
};
