import type { Signal } from '../../../otlp/model';

/** From the least to the most serious. */
export const LEVELS = ['info', 'warning', 'error'] as const;
export type Level = (typeof LEVELS)[number];

export const MAX_EXAMPLES = 3;
/** One finding marks at most this many spans of a trace. */
export const MAX_SPANS_IN_TRACE = 1000;

/** A span, log record or metric point, by its key in the session. */
export interface Example {
  key: number;
  note?: string;
}

/** Answers for the form that adds a masking processor. */
export interface Mask {
  key?: string;
  pattern?: string;
  signals: Signal[];
}

/** One thing that a rule found. In `why` and `fix`, backticks mark code. */
export interface Problem {
  /** Tells it from the rule's other problems, and is the same in every session. */
  subject: string[];
  title: string;
  /** The statement, name or cause in question. */
  detail?: string;
  services: string[];
  count: number;
  /** What is counted, in the singular. */
  unit: string;
  why: string;
  fix: string;
  examples: Example[];
  /** For a secret that a processor can mask. */
  mask?: Mask;
}

export interface Finding extends Omit<Problem, 'subject'> {
  /** The same for the same problem in every session. */
  id: string;
  /** Such as `repeated-query`. */
  rule: string;
  level: Level;
}

export interface Rule<Evidence> {
  id: string;
  level: Level;
  find: (evidence: Evidence) => Problem[];
}

export const totalCount = (items: { count: number }[]): number => items.reduce((sum, { count }) => sum + count, 0);

export const distinctSorted = (texts: string[]): string[] => [...new Set(texts)].sort();

export const listed = (texts: string[], type: Intl.ListFormatType = 'conjunction'): string =>
  new Intl.ListFormat('en-GB', { type }).format(texts);

export const code = (text: string): string => `\`${text.replaceAll('`', "'")}\``;

export const counted = (count: number, unit: string): string =>
  `${count.toLocaleString('en')} ${unit}${count === 1 || unit === 'series' ? '' : 's'}`;

const UNITS: Record<Signal, string> = { traces: 'span', logs: 'log record', metrics: 'metric point' };

export function unitOf(items: { signal: Signal }[]): string {
  const [only, other] = new Set(items.map(({ signal }) => signal));
  return only && !other ? UNITS[only] : 'record';
}
