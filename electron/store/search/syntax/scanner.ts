import { SearchError } from './terms';

export type Opener = '(' | '{';
export const CLOSERS = { '(': ')', '{': '}' } as const;

const SPACE = /\s*/y;
/** An apostrophe opens a phrase only if another one ends a word, so `'tis` and `it's` are plain words. */
const SINGLE_QUOTED = /'((?:\\.|[^\\])*?)'(?=$|[\s)}=!<>~&|])/sy;
/** What may follow a bracket that closes a group. Any other bracket is part of a word. */
const AFTER_CLOSER = /$|[\s)}>]|&&|\|\||(?:AND|OR)[\s({]/y;

/** Reads the words and phrases of a search, whose ends depend on the brackets that are open. */
export class Scanner {
  at = 0;
  readonly open: Opener[] = [];

  constructor(readonly text: string) {}

  get isInBraces(): boolean {
    return this.open.includes('{');
  }

  take(literal: string): boolean {
    const isNext = this.text.startsWith(literal, this.at);
    if (isNext) this.at += literal.length;
    return isNext;
  }

  /** The patterns are sticky. */
  peek(pattern: RegExp, at = this.at): string | undefined {
    pattern.lastIndex = at;
    return pattern.exec(this.text)?.[0];
  }

  match(pattern: RegExp): string | undefined {
    const matched = this.peek(pattern);
    this.at += matched?.length ?? 0;
    return matched;
  }

  skipSpace(): void {
    this.match(SPACE);
  }

  isAtCloser(): boolean {
    const opener = this.open.at(-1);
    return (
      opener !== undefined &&
      this.text[this.at] === CLOSERS[opener] &&
      this.peek(AFTER_CLOSER, this.at + 1) !== undefined
    );
  }

  /** Up to a space, the end of the group, or `stop`. Brackets that the word opens itself, as `f(x)` does, are its own. */
  word(stop?: RegExp): string {
    const start = this.at;
    const depth = { ')': 0, '}': 0 };
    for (; this.peek(/\S/y) && !(stop && this.peek(stop)); this.at++) {
      if (this.isInBraces && this.peek(/&&|\|\|/y)) break;
      // A regular expression's `\(` and `[(]` open nothing.
      if (this.peek(/\\[(){}]|\[[(){}]\]/y)) this.at++;
      else if (this.peek(/[({]/y)) depth[CLOSERS[this.text[this.at] as Opener]]++;
      else if (this.peek(/[)}]/y)) {
        const closer = this.text[this.at] as keyof typeof depth;
        if (depth[closer] > 0) depth[closer]--;
        else if (this.isAtCloser()) break;
      }
    }
    return this.text.slice(start, this.at);
  }

  /** Only the quote and the backslash have escapes, so that a regular expression needs no doubled backslashes. */
  phrase(): string | undefined {
    const start = this.at;
    const single = this.match(SINGLE_QUOTED);
    if (single !== undefined) return single.slice(1, -1).replace(/\\(['\\])/g, '$1');
    if (!this.take('"')) return undefined;
    let phrase = '';
    while (!this.take('"')) {
      if (this.at === this.text.length) throw this.error('This quote is never closed.', start);
      if (this.take('\\"')) phrase += '"';
      else if (this.take('\\\\')) phrase += '\\';
      else phrase += this.text.charAt(this.at++);
    }
    return phrase;
  }

  error(message: string, start: number): SearchError {
    return new SearchError(message, { start, end: this.at });
  }
}
