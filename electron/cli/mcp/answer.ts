/** Answers are plain lines, of a bounded size, and say what they leave out. */
import { lines } from '../output/text';

export { clip, durationText, lines, numberText, row, timeText } from '../output/text';

/** Characters for the rows of one answer. Headings and notes add a little. */
export const ROW_BUDGET = 15_000;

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
