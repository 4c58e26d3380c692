/** The escape sequences (ECMA-48) with which programs colour text, move the cursor, and set titles and links. */
import type { Value } from '../../otlp/model';
import { isValueMap } from '../../otlp/values';

interface Spelling {
  escape: string;
  /** What a title or a link may hold, and what ends it. */
  content: string;
  end: string;
  /** The last character of a short sequence, such as the one that saves the cursor. */
  final: string;
}

const sequences = ({ escape, content, end, final }: Spelling): string =>
  String.raw`${escape}(?:\[[0-?]*[ !#-/]*[@-\[\]-~]|[\]PX^_]${content}*(?:${end})|[#%(-+]?${final})`;

// These sources mean the same to JavaScript and to RE2. None matches across a control character, so a broken
// sequence can't swallow the next line, or the next attribute in a column.
export const TERMINAL_CODES = `${sequences({
  escape: String.raw`\x1b`,
  content: String.raw`[^\x00-\x1f\x9c]`,
  end: String.raw`\x07|\x1b\\|\x9c`,
  final: String.raw`[0-Z\\^-~]`,
})}|\\x9b[0-?]*[@-~]`;

/** The same, as they are written inside a JSON string. */
export const TERMINAL_CODES_IN_JSON = sequences({
  escape: String.raw`\\u001b`,
  content: String.raw`(?:[^\x00-\x1f"\\]|\\["\\])`,
  end: String.raw`\\u0007|\\u001b\\\\`,
  final: '[0-Z^-~]',
});

const EVERY_CODE = new RegExp(TERMINAL_CODES, 'g');

const EVERY_CODE_IN_JSON = new RegExp(`${TERMINAL_CODES}|${TERMINAL_CODES_IN_JSON}`, 'g');

export const stripTerminalCodes = (text: string): string => text.replace(EVERY_CODE, '');
export const stripTerminalCodesFromJson = (json: string): string => json.replace(EVERY_CODE_IN_JSON, '');

/** A copy with no codes in any of its strings, at any depth. */
export function plainValue(value: Value): Value {
  if (typeof value === 'string') return stripTerminalCodes(value);
  if (Array.isArray(value)) return value.map(plainValue);
  if (!isValueMap(value)) return value;
  return {
    entries: value.entries.map((entry) => ({ key: stripTerminalCodes(entry.key), value: plainValue(entry.value) })),
  };
}
