/** How a message is cut into words, and how a pattern is written and matched. */

/** In a pattern, stands for one word. */
export const ANY_WORD = '<*>';
/** At the end of a pattern, stands for the rest of a long message. */
export const ANY_REST = '<...>';

/** No more of a message than this decides its pattern. */
export const DECIDING_CHARACTERS = 500;
const MOST_WORDS = 32;
const LONGEST_WORD = 64;

// These sources mean the same to JavaScript and to RE2.
const SEPARATORS = String.raw` \t\r\n"'=,;:/(){}\[\]<>|&?`;
const LETTER = `[^${SEPARATORS}]`;
const NUMBERED = `[^${SEPARATORS}0-9]*[0-9]${LETTER}*`;
/** Keeps a clock time, a date or an address with its port in one word. */
const JOINED = `(?:[:/]${NUMBERED})*`;
const WORD = new RegExp(`(${NUMBERED}${JOINED}|${LETTER}+)`);

/** A hole of a message template, whose digits are no data. Narrow, so that `{id:4711}` is not taken for one. */
const HOLE = /(\{[@$]?(?:\d|[A-Za-z_][\w.]{0,40})(?:,-?\d\d?)?(?::(?:[A-Za-z]\d\d?|[0#.,%]+))?\})/;

/** `gaps` has one entry more than `words`: what stands before, between and after them. */
export interface Shape {
  words: string[];
  gaps: string[];
}

const isVariable = (word: string): boolean => /\d/.test(word) || word === '*' || word.length > LONGEST_WORD;

/** The opening of a message's first line, with the words that are plainly data blanked. */
export function shapeOf(message: string): Shape {
  const line = /^\s*[^\r\n]*/.exec(message.slice(0, DECIDING_CHARACTERS))?.[0] ?? '';
  const parts = line.split(WORD);
  // A hole's braces part words anyway, so this finds the same words as `parts` has.
  const words = line.split(HOLE).flatMap((stretch, place) =>
    stretch
      .split(WORD)
      .filter((_, index) => index % 2 === 1)
      .map((word) => (place % 2 === 0 && isVariable(word) ? ANY_WORD : word)),
  );
  const gaps = parts.filter((_, index) => index % 2 === 0);
  if (line === message && words.length <= MOST_WORDS) return { words, gaps };

  const endsInWord = line.length === DECIDING_CHARACTERS && gaps.at(-1) === '';
  const kept = endsInWord ? [...words.slice(0, -1), ANY_WORD] : words;
  const count = Math.min(words.length, MOST_WORDS);
  return { words: kept.slice(0, count), gaps: [...gaps.slice(0, count), ANY_REST] };
}

export const patternText = ({ words, gaps }: Shape): string =>
  gaps.map((gap, index) => gap + (words[index] ?? '')).join('');

export const literalRegex = (text: string): string => text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');

/** A regular expression for the messages that a pattern stands for. */
export function patternRegex(pattern: string): string {
  const isOpen = pattern.endsWith(ANY_REST);
  const fixed = (isOpen ? pattern.slice(0, -ANY_REST.length) : pattern).split(ANY_WORD).map(literalRegex);
  return `^${fixed.join(`${LETTER}+${JOINED}`)}${isOpen ? `(?:[${SEPARATORS}]|$)` : '$'}`;
}
