/**
 * The outline of YAML that is being typed. A parser gives up at an open quote or a key with no colon yet, so this goes
 * by indentation, and a broken line spoils only itself. YAML inside a block of text is outlined too.
 */
import { MAX_DEPTH } from '../resolve/budget';

export interface Part {
  parent?: Part;
  /** A map's key, or a place in a list. */
  key?: string | number;
  /** Where its value may begin. */
  start: number;
  children: Part[];
  /** The first line of its text, without quotes. */
  value?: string;
  /** Its value is a `|` or `>` block. */
  isBlock?: boolean;
  /** Its value is in brackets or braces. */
  isFlow?: boolean;
}

export interface Spot {
  /** The innermost whose value the cursor is in. */
  part: Part;
  /** Where the key or the scalar under the cursor begins. */
  from: number;
  /** A key could be written here, and a scalar, or both. */
  expects: 'key' | 'value' | 'either';
  /** The entry whose key the cursor is in. */
  entry?: Part;
}

const KEY = /("[^"\n]*"|'[^'\n]*'|[^\s"'[\]{}(),#]+?) *:(?=\s|$)/y;
const FLOW_KEY = /("[^"\n]*"|'[^'\n]*') *:|([^\s"'[\]{}(),#]+?) *:(?=[\s,\]}]|$)/y;
const DASH = /-(?: |(?=\n)|$)/y;
const SPACES = / */y;
const ANCHORS_AND_TAGS = /(?:[&!]\S* *)*/y;
const BLOCK_HEADER = /[|>][-+\d]* *(?:#.*)?(?=\n|$)/y;
const QUOTED = String.raw`"(?:[^"\\\n]|\\.)*"?|'(?:[^'\n]|'')*'?`;
const SCALAR = new RegExp(String.raw`(?:${QUOTED})?(?:[^\n#]|(?<! )#)*`, 'y');
const FLOW_SCALAR = new RegExp(String.raw`(?:${QUOTED})|(?:\$\{[^}\n]*\}|[^\n,[\]{}])+`, 'y');

const unquoted = (text: string): string => text.trim().replace(/^(["'])(.*)\1$/, '$2');

export const childAt = (part: Part | undefined, key: string): Part | undefined =>
  part?.children.find((child) => child.key === key);

export const keysIn = (part: Part | undefined): string[] =>
  part?.children.flatMap(({ key }) => (typeof key === 'string' ? key : [])) ?? [];

/** From the document down to the part. */
export function trailTo(part: Part): Part[] {
  const trail = [part];
  for (let { parent } = part; parent; { parent } = parent) trail.push(parent);
  return trail.reverse();
}

class Scanner {
  spot: Spot | undefined;
  private at = 0;
  private open: { part: Part; indent: number }[] = [];
  private document: Part = { start: 0, children: [] };

  constructor(
    private readonly text: string,
    private readonly cursor: number,
  ) {}

  scan(): void {
    for (; this.at <= this.text.length; this.at = this.lineEnd() + 1) {
      if (!this.text.startsWith('---', this.at)) this.line();
      else if (this.at > this.cursor) return;
      else [this.open, this.document] = [[], { start: this.at, children: [] }];
    }
  }

  private lineEnd(): number {
    const end = this.text.indexOf('\n', this.at);
    return end < 0 ? this.text.length : end;
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  /** Notes the spot, if the cursor is between `from` and what has been read. */
  private mark(part: Part, from: number, expects: Spot['expects'], entry?: Part): void {
    if (from <= this.cursor && this.cursor <= this.at) this.spot = { part, from, expects, entry };
  }

  private add(parent: Part, key?: string): Part {
    const part = { parent, key: key ?? parent.children.length, start: this.at, children: [] };
    parent.children.push(part);
    return part;
  }

  /** A list may be as far left as its key. */
  private holderAt(column: number, isItem: boolean): Part {
    const holds = ({ part, indent }: { part: Part; indent: number }): boolean =>
      indent < column || (isItem && indent === column && typeof part.key === 'string');
    return this.open.findLast(holds)?.part ?? this.document;
  }

  private enter(holder: Part, indent: number, key?: string): Part {
    while (this.open.length > 0 && this.open.at(-1)?.part !== holder) this.open.pop();
    const part = this.add(holder, key);
    this.open.push({ part, indent });
    return part;
  }

  private line(): void {
    const lineStart = this.at;
    this.take(SPACES);
    if (lineStart <= this.cursor && this.cursor <= this.at) {
      this.spot = { part: this.holderAt(this.cursor - lineStart, false), from: this.cursor, expects: 'either' };
    }
    if (this.at === this.lineEnd() || this.text[this.at] === '#') return;

    for (let from = this.at; this.open.length < MAX_DEPTH && this.take(DASH); from = this.at) {
      const item = this.enter(this.holderAt(from - lineStart, true), from - lineStart);
      this.take(SPACES);
      this.mark(item, item.start, 'either');
    }
    const from = this.at;
    const holder = this.holderAt(from - lineStart, false);
    const key = this.take(KEY)?.[1];
    if (key === undefined) return this.value(holder, 'either');
    const entry = this.enter(holder, from - lineStart, unquoted(key));
    if (this.cursor < this.at) this.mark(holder, from, 'key', entry);
    this.take(SPACES);
    this.mark(entry, entry.start + 1, 'value');
    if (this.at > entry.start) this.value(entry, 'value');
  }

  private value(part: Part, expects: Spot['expects']): void {
    this.take(ANCHORS_AND_TAGS);
    const from = this.at;
    const opensFlow = part.value === undefined && /[[{]/.test(this.text.charAt(from));
    if (opensFlow) return void this.flow(part, this.open.findLast((each) => each.part === part)?.indent ?? -1, 0);
    if (this.take(BLOCK_HEADER)) return void Object.assign(part, { isBlock: true, start: this.at });
    const scalar = unquoted(this.take(SCALAR)?.[0] ?? '');
    if (scalar !== '') part.value ??= scalar;
    this.mark(part, from, expects);
  }

  /** False for brackets that are left open. Those end at the first line that is no deeper than their key. */
  private flow(part: Part, indent: number, depth: number): boolean {
    const isMap = this.text[this.at++] === '{';
    part.isFlow = true;
    let entry: Part | undefined;
    while (depth < MAX_DEPTH) {
      const gap = this.at;
      const isCutOff = !this.skipFlowSpace(indent);
      if (gap <= this.cursor && this.cursor <= this.at) {
        const next = { parent: part, key: part.children.length, start: this.cursor, children: [] };
        const expects = isMap && !entry ? 'key' : 'value';
        const isAfterValue = !/[[{,:]/.test(this.text.charAt(gap - 1));
        if (!isAfterValue) this.spot = { part: isMap ? (entry ?? part) : next, from: this.cursor, expects };
      }
      if (isCutOff || this.take(/[\]}]/y)) return !isCutOff;
      const from = this.at;
      if (this.take(/,/y)) {
        entry = undefined;
        continue;
      }
      const key = isMap && !entry && this.take(FLOW_KEY);
      if (key) {
        entry = this.add(part, unquoted(key[1] ?? key[2] ?? ''));
        if (this.cursor < this.at) this.mark(part, from, 'key', entry);
        continue;
      }
      const holder = isMap ? entry : this.add(part);
      if (/[[{]/.test(this.text.charAt(from))) {
        if (this.flow(holder ?? this.add(part), indent, depth + 1)) continue;
        break;
      }
      const scalar = unquoted(this.take(FLOW_SCALAR)?.[0] ?? '');
      if (holder) holder.value = scalar;
      this.mark(holder ?? part, from, holder ? 'value' : 'key');
    }
    return false;
  }

  /** False, and at the end of the line, where the brackets can't go on. */
  private skipFlowSpace(indent: number): boolean {
    this.take(/[ \t]*(?:#.*)?/y);
    const lineEnd = this.at;
    const breaks = this.take(/(?:\n[ \t]*(?:#.*)?)+/y)?.[0];
    if (this.at === this.text.length) {
      this.at = lineEnd;
      return false;
    }
    if (breaks === undefined || /[\]}]/.test(this.text.charAt(this.at))) return true;
    if (breaks.length - breaks.lastIndexOf('\n') - 1 > indent) return true;
    this.at = lineEnd;
    return false;
  }
}

/** Nothing in a comment. The text's lines end in `\n`. */
export function spotAt(text: string, cursor: number): Spot | undefined {
  const scanner = new Scanner(text, cursor);
  scanner.scan();
  return scanner.spot;
}
