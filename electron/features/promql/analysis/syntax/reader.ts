/** A query's text and syntax tree, and the literals in it. */
import type { SyntaxNode } from '@lezer/common';
import { quoted } from '../../../../formats/prometheus/samples';
import { parseError, type Notes, type PromqlError } from '../errors';
import { isClassicLabel } from '../labels';
import { syntaxTreeOf } from './grammar';
import { parsePromDuration } from './times';

const MAX_LENGTH = 100_000;
const MAX_DEPTH = 500;

export interface ParseOptions {
  /** The query's times, for `start()`, `end()`, `step()` and `range()`. An instant query has a step of 0. */
  start: number;
  end: number;
  step: number;
  notes: Notes;
  /** The name that the data has for a label whose name needs quotes. */
  storedLabel?: (name: string) => string;
}

const ESCAPES = /(?:\\(?:x[\da-fA-F]{2}|[0-3][0-7]{2}))+|\\(?:u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs;
const ESCAPED: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v', '\\': '\\' };

export function childrenOf(node: SyntaxNode): SyntaxNode[] {
  const children: SyntaxNode[] = [];
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.name !== 'LineComment') children.push(child);
  }
  return children;
}

export class Reader {
  /** The quoted names that the query gives labels of its result, by their stored names. */
  readonly spellings = new Map<string, string>();

  constructor(
    private readonly query: string,
    readonly options: ParseOptions,
  ) {}

  root(): SyntaxNode {
    const { query } = this;
    if (query.length > MAX_LENGTH) throw parseError(query, 0, `the query is longer than ${MAX_LENGTH} characters`);
    const top = syntaxTreeOf(query).topNode;
    let depth = 0;
    top.cursor().iterate(
      (node) => {
        if (++depth > MAX_DEPTH || node.type.isError) throw this.fault(node, 'the query is nested too deeply');
      },
      () => depth--,
    );
    return this.child(top, 0);
  }

  fault({ from }: { from: number }, message: string): PromqlError {
    return parseError(this.query, from, message);
  }

  /** Counted from the end if negative. */
  child(node: SyntaxNode, index: number): SyntaxNode {
    const child = childrenOf(node).at(index);
    if (!child) throw this.fault(node, `incomplete ${quoted(this.text(node))}`);
    return child;
  }

  text({ from, to }: SyntaxNode): string {
    return this.query.slice(from, to);
  }

  needsFlag(what: string, flag: string): void {
    this.options.notes.inform(`${what} is experimental: Prometheus needs --enable-feature=${flag}`);
  }

  /** With its sign. A duration is a number of seconds. */
  number(node: SyntaxNode): number {
    const text = this.text(node).replace(/#.*|[\s_]/g, '');
    const digits = text.replace(/^[+-]/, '').toLowerCase();
    const sign = text.startsWith('-') ? -1 : 1;
    if (digits === 'inf') return sign * Infinity;
    if (/^0[0-7]+$/.test(digits)) return sign * parseInt(digits, 8);
    return (
      sign * (/^\d.*[smhwy]$|^(?!0x).*d$/.test(digits) ? (parsePromDuration(digits) ?? NaN) / 1000 : Number(digits))
    );
  }

  string(node: SyntaxNode): string {
    const text = this.text(node);
    const quote = text.charAt(0);
    if (quote === '`') return text.slice(1, -1);
    if (!text.slice(1).replace(/\\./gs, '').endsWith(quote)) throw this.fault(node, 'unterminated quoted string');
    return text.slice(1, -1).replace(ESCAPES, (escape) => {
      const letter = escape.charAt(1);
      if (escape.length === 2) {
        const character = letter === quote ? quote : ESCAPED[letter];
        if (character !== undefined) return character;
        throw this.fault(node, `unknown escape sequence ${escape}: write \\${escape}, or use backticks`);
      }
      if (letter.toLowerCase() === 'u') {
        const code = parseInt(escape.slice(2), 16);
        if (code > 0x10ffff) throw this.fault(node, `${escape} is not a Unicode code point`);
        return String.fromCodePoint(code);
      }
      const bytes = escape
        .split('\\')
        .slice(1)
        .map((byte) => Number(byte.startsWith('x') ? `0${byte}` : `0o${byte}`));
      const decoded = new TextDecoder().decode(Uint8Array.from(bytes));
      if (decoded.includes('\ufffd')) throw this.fault(node, `${escape} is not valid UTF-8`);
      return decoded;
    });
  }

  /** `isShown` where the result gets the label under that name. */
  storedLabel(name: string, isShown: boolean): string {
    const stored = isClassicLabel(name) ? name : (this.options.storedLabel?.(name) ?? name);
    if (isShown && stored !== name) this.spellings.set(stored, name);
    return stored;
  }

  label(node: SyntaxNode, isShown = false): string {
    const name = node.name === 'LabelName' ? this.text(node) : this.string(node);
    if (name === '') throw this.fault(node, 'invalid label name ""');
    return this.storedLabel(name, isShown);
  }

  labels(list: SyntaxNode | undefined | null, areShown = false): string[] {
    return list ? childrenOf(list).map((node) => this.label(node, areShown)) : [];
  }
}
