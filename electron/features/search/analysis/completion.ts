/** Finds what is being typed in a search that may not be readable yet, and puts a completion in its place. */
import { quoted, quotedKey } from '../../../store/search/syntax/terms';
import type { Position } from '../../../store/search/syntax/terms';

export type Gap = Position & { text: string } & ({ of: 'key'; isAfterHas: boolean } | { of: 'value'; key: string });

const PHRASE = String.raw`"(?:\\.|[^"\\])*(?:"|\\?$)`;
const TERM = new RegExp(String.raw`(?:${PHRASE}|[^\s"])+`, 'gs');
const PARTS = new RegExp(String.raw`^((?:-?[({])*-?(?:has:)?)((?:${PHRASE}|[^"=!<>~])*)(!=|>=|<=|[=<>~])?`, 's');

const unquoted = (text: string): string => text.replace(/\\(["\\])|"/g, '$1');

/** The key or value that the caret is in. A regular expression has nothing to complete. */
export function gapAt(search: string, caret: number): Gap | undefined {
  const term = [...search.matchAll(TERM)].find(({ index, 0: text }) => index <= caret && caret <= index + text.length);
  if (!term) return { of: 'key', isAfterHas: false, text: '', start: caret, end: caret };

  if (/^(AND|OR|NOT|[-({})>&|]+)$/.test(term[0])) return undefined;

  const [head = '', lead = '', key = '', operator] = PARTS.exec(term[0]) ?? [];
  const [keyStart, valueStart] = [term.index + lead.length, term.index + head.length];
  const typedFrom = (start: number): string => unquoted(search.slice(start, caret));
  if (operator === undefined) {
    return { of: 'key', isAfterHas: lead.endsWith(':'), text: typedFrom(keyStart), start: keyStart, end: valueStart };
  }
  if (operator === '~' || key === '' || caret < valueStart) return undefined;
  // The bracket that closes a group stays.
  const end = Math.max(caret, term.index + term[0].replace(/[)}]+$/, '').length);
  return { of: 'value', key: unquoted(key), text: typedFrom(valueStart), start: valueStart, end };
}

/** The search with a completion in the gap, and the caret where typing goes on. */
export function fillGap(search: string, gap: Gap, completion: string): { text: string; caret: number } {
  const rest = search.slice(gap.end);
  const isOpen = gap.of === 'key' && !gap.isAfterHas;
  const written = gap.of === 'key' ? quotedKey(completion) : quoted(completion);
  const ending = isOpen ? (completion === 'duration' ? '>' : '=') : ' ';
  const head = search.slice(0, gap.start) + written + ending;
  return { text: head + (isOpen ? rest : rest.trimStart()), caret: head.length };
}
