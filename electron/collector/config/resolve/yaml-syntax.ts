import { Lexer, LineCounter, parseAllDocuments } from 'yaml';
import type { Document } from 'yaml';
import { MAX_DEPTH } from './budget';

export interface YamlSyntax {
  documents: Document.Parsed[];
  lines: LineCounter;
  /** What the documents' offsets count in. It has the same lines as the text that was given. */
  text: string;
}

/** Each mended line costs another parse, so a long text gets fewer. */
const MAX_REPARSED_CHARACTERS = 2 ** 20;
const MAX_MENDED_LINES = 200;
const MAX_TOKENS = 500_000;

/** Parsing costs hundreds of bytes for a token of one, so a text is first measured by its tokens alone. */
export function excessIn(text: string): string | undefined {
  let [tokens, depth] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    if (++tokens > MAX_TOKENS) return `the YAML has more than ${MAX_TOKENS.toLocaleString('en')} tokens`;
    if (token === ']' || token === '}') depth = Math.max(0, depth - 1);
    else if ((token === '[' || token === '{') && ++depth > MAX_DEPTH) return `values are nested over ${MAX_DEPTH} deep`;
  }
  return undefined;
}

function parse(text: string): YamlSyntax {
  const lines = new LineCounter();
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, lineCounter: lines };
  return { documents: parseAllDocuments(text, options), lines, text };
}

/**
 * Parses with every value left as text. Go's reader, unlike the standard, lets the lines inside brackets or quotes
 * start at any column, so such lines are indented until the standard is met.
 */
export function parseYamlSyntax(written: string): YamlSyntax {
  let text = written.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const asWritten = parse(text);
  let syntax = asWritten;
  for (let left = Math.min(MAX_MENDED_LINES, MAX_REPARSED_CHARACTERS / text.length); left >= 1; left--) {
    const [error] = syntax.documents.flatMap(({ errors }) => errors);
    if (!error) break;
    const mended = /^(?:Flow .* sufficiently indented|Missing closing .quote)/.test(error.message)
      ? indentLineAfter(text, error.pos[0])
      : undefined;
    if (mended === undefined) break;
    text = mended;
    syntax = parse(text);
  }
  return syntax.documents[0]?.errors.length ? asWritten : syntax;
}

/** Moves the first line with content from `offset` on, so that it is deeper than the one before. */
function indentLineAfter(text: string, offset: number): string | undefined {
  const ahead = text.slice(offset).search(/\S/);
  const start = text.lastIndexOf('\n', offset + ahead) + 1;
  if (ahead < 0 || start === 0) return undefined;
  const before = text.slice(0, start).trimEnd();
  const depth = before.slice(before.lastIndexOf('\n') + 1).search(/[^\s-]|$/) + 1;
  return text.slice(0, start) + ' '.repeat(depth) + text.slice(start);
}
