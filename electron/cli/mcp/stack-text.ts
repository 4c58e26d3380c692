/** A stack trace in few characters. Library frames go first, then repeats, and causes last of all. */
import { stackRuns } from '../../formats/log-text/stack-trace';
import type { StackFrame, StackLine } from '../../formats/log-text/stack-trace';
import { clip } from './answer';

/** Begins each line, so that none can pass for a field of the record. */
const MARGIN = '    | ';
const LONGEST_CYCLE = 8;

/** Tried in turn until the stack fits: how many lines stay at each end of a stretch, and how long a line may be. */
const CUTS = [
  { ends: Infinity, width: 2000 },
  { ends: Infinity, width: 300 },
  ...[40, 20, 10, 5, 2, 1].map((ends) => ({ ends, width: 200 })),
];

const CAUSE = /^\s*(?:Caused by|Suppressed|\[cause\]|---> |The above exception|During handling of|panic: )/;

interface Entry {
  text: string;
  /** A cause, or a line next to frames, which is where an exception is named. */
  isHeading: boolean;
}

const placeOf = ({ name, location }: StackFrame): string =>
  name && location ? `${name} (${location})` : name || location;

function lineText(line: StackLine): string {
  if (line.type === 'text') return line.text.trim();
  const source = line.source?.split('\n')[0]?.trim();
  return `  at ${placeOf(line)}${source ? `: ${source}` : ''}`;
}

function entriesOf(stack: StackLine[], keepsLibrary: boolean): Entry[] {
  return stackRuns(stack).flatMap(({ lines, foldable }) => {
    const frames = lines.filter((line) => line.type === 'frame');
    if (foldable > 0 && !keepsLibrary) {
      const ends = [...frames.slice(0, 1), ...frames.slice(-1)].map(placeOf);
      return { text: `  … ${foldable} library frames, from ${ends.join(' to ')}`, isHeading: false };
    }
    const bordersFrames = (index: number): boolean => [-1, 1].some((step) => lines[index + step]?.type !== 'text');
    return lines.map((line, index) => ({
      text: lineText(line),
      isHeading: line.type === 'text' && (CAUSE.test(line.text) || bordersFrames(index)),
    }));
  });
}

/** Recursion prints the same few frames over and over. */
function withoutCycles(entries: Entry[]): Entry[] {
  const kept: Entry[] = [];
  for (let start = 0; start < entries.length;) {
    let [period, repeats] = [1, 0];
    for (let size = 1; size <= LONGEST_CYCLE && repeats === 0; size++) {
      let end = start + size;
      while (end < entries.length && entries[end]?.text === entries[end - size]?.text) end++;
      const times = Math.floor((end - start) / size) - 1;
      if (times >= 2) [period, repeats] = [size, times];
    }
    kept.push(...entries.slice(start, start + period));
    const what = period === 1 ? 'the line above repeats' : `the ${period} lines above repeat`;
    if (repeats > 0) kept.push({ text: `  … ${what} ${repeats} more times`, isHeading: false });
    start += period * (repeats + 1);
  }
  return kept;
}

function keepEnds(texts: string[], ends: number): string[] {
  const leftOut = texts.length - 2 * ends;
  return leftOut > 1 ? [...texts.slice(0, ends), `  … ${leftOut} lines left out`, ...texts.slice(-ends)] : texts;
}

/** Cuts the middle out of each stretch between two headings. */
function shortened(entries: Entry[], ends: number): string[] {
  const stretches: string[][] = [[]];
  for (const { text, isHeading } of entries) {
    if (isHeading) stretches.push([text], []);
    else stretches.at(-1)?.push(text);
  }
  return stretches.flatMap((texts) => keepEnds(texts, ends));
}

export function stackText(stack: StackLine[], budget: number, keepsLibrary: boolean): string {
  const entries = withoutCycles(entriesOf(stack, keepsLibrary));
  const joined = (texts: string[]): string => texts.map((text) => MARGIN + text).join('\n');
  let texts: string[] = [];
  for (const { ends, width } of CUTS) {
    texts = shortened(entries, ends).map((text) => clip(text, width));
    if (joined(texts).length <= budget) return joined(texts);
  }
  // So many causes that not all fit. The outermost and the root are at the two ends.
  let ends = Math.min(texts.length, budget);
  while (ends > 1 && joined(keepEnds(texts, ends)).length > budget) ends = Math.floor(ends * 0.9);
  return joined(keepEnds(texts, ends));
}
