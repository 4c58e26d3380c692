/** Answers are plain lines, of a bounded size, and say what they leave out. */
import type { Nanos } from '../../features/common/contract';
import { printable } from '../output/terminal';

/** Characters for the rows of one answer. Headings and notes add a little. */
export const ROW_BUDGET = 15_000;

/** Telemetry's text on one line, so that it can't pass for a row of its own. */
export function clip(text: string, most = 120): string {
  const shown = printable(text);
  return shown.length <= most
    ? shown
    : `${shown.slice(0, most).toWellFormed()}…[${shown.length - most} more characters]`;
}

type Part = string | false | undefined;

export const row = (...parts: Part[]): string => parts.filter(Boolean).join(' | ');
export const lines = (...parts: Part[]): string => parts.filter(Boolean).join('\n');

export const numberText = (value: number): string =>
  String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
export const durationText = (nanos: number): string => `${numberText(nanos / 1e6)}ms`;

export const timeText = (time: Nanos | number): string =>
  new Date(typeof time === 'number' ? time : Number(BigInt(time) / 1_000_000n)).toISOString();

interface Listing {
  /** In the plural. */
  noun: string;
  rows: string[];
  /** Default: as many as there are rows. */
  total?: number;
  /** How to see what was left out. */
  advice?: string;
  budget?: number;
}

export function listing({ noun, rows, total = rows.length, advice, budget = ROW_BUDGET }: Listing): string {
  let size = 0;
  const shown = rows.filter((text) => (size += text.length + 1) <= budget);
  const leftOut = total - shown.length;
  if (total === 0) return `No ${noun}.`;
  const note = `Left out: ${leftOut} of ${total} ${noun}. ${advice ?? 'Narrow the query, or raise the limit.'}`;
  return lines(`${noun} (${total}):`, ...shown, leftOut > 0 && note.trim());
}
