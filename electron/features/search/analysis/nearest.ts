import { distance } from 'fastest-levenshtein';

const lastPart = (key: string): string => key.slice(key.lastIndexOf('.') + 1);

/** Lower is nearer. A slip of the finger comes before a part that was left out, as in `status_code` for the whole key. */
function gap(typed: string, known: string): number {
  const edits = distance(typed, known);
  if (edits <= Math.min(3, Math.ceil(typed.length / 3)) && edits < typed.length) return edits;
  const isPart = typed.length >= 3 && (known.includes(typed) || lastPart(known) === lastPart(typed));
  return isPart ? 3 + edits : Infinity;
}

/** The keys or values that may have been meant, the likeliest first. */
export function nearest(typed: string, known: string[], most: number): string[] {
  return known
    .filter((text) => text !== typed)
    .map((text) => ({ text, gap: gap(typed.toLowerCase(), text.toLowerCase()) }))
    .filter((candidate) => candidate.gap < Infinity)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, most)
    .map(({ text }) => text);
}
