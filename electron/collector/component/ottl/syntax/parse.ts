import { Lexer, type IToken } from 'chevrotain';
import { fail } from '../error';
import { warnRefused } from '../warnings';
import type { Node, StatementNode } from './ast';
import { Grammar } from './grammar';
import { tokens } from './tokens';

const MAX_LENGTH = 100_000;
const MAX_NESTING = 50;

let lexer: Lexer | undefined;
let grammar: Grammar | undefined;

export function parseStatement(text: string): StatementNode {
  return parse(text, (parser) => parser.statement());
}

export function parseExpression(text: string): Node {
  return parse(text, (parser) => parser.expression());
}

function parse<T>(text: string, rule: (parser: Grammar) => T): T {
  grammar ??= new Grammar();
  grammar.input = tokenize(text);
  const result = rule(grammar);
  const [error] = grammar.errors;
  return error ? fail(error.message) : result;
}

function tokenize(text: string): IToken[] {
  if (text.length > MAX_LENGTH) fail(`the text is longer than ${MAX_LENGTH} characters`);
  lexer ??= new Lexer(Object.values(tokens), { positionTracking: 'onlyOffset', recoveryEnabled: false });
  const result = lexer.tokenize(text);
  const [error] = result.errors;
  if (error) fail(describeStray(String.fromCodePoint(text.codePointAt(error.offset) ?? 0), error.offset + 1));
  const [space] = result.groups.oddSpaces ?? [];
  if (space) {
    const code = space.image.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    warnRefused(`column ${space.startOffset + 1} holds U+${code}, which only looks like a space`);
  }
  checkNesting(result.tokens);
  return result.tokens;
}

function describeStray(character: string, column: number): string {
  if (character === '"') return `the string that starts at column ${column} has no closing quote`;
  if ('“”‘’'.includes(character))
    return `unexpected ${character} at column ${column}; strings take straight double quotes`;
  const hint = { "'": 'strings take double quotes', '&': 'write "and"', '|': 'write "or"', '!': 'write "not"' }[
    character
  ];
  return `unexpected ${JSON.stringify(character)} at column ${column}${hint ? `; ${hint}` : ''}`;
}

/** The parser and the compiler recurse once for each open bracket. */
function checkNesting(input: IToken[]): void {
  let depth = 0;
  for (const { image } of input) {
    if (')]}'.includes(image)) depth--;
    else if ('([{'.includes(image) && ++depth > MAX_NESTING) fail(`brackets are nested over ${MAX_NESTING} deep`);
  }
}
