import { createToken, Lexer, type TokenType } from 'chevrotain';

const token = (name: string, pattern: RegExp | string, label?: string): TokenType =>
  createToken({ name, pattern, label: label ?? `"${String(pattern)}"` });

const LowerName = token('LowerName', /[a-z]\w*/, 'a name');
const keyword = (word: string): TokenType =>
  createToken({ name: word, pattern: word, label: `"${word}"`, longer_alt: LowerName });

/** In the order in which the lexer tries them. */
export const tokens = {
  Space: createToken({ name: 'Space', pattern: /[ \t\n\f\r]+/, group: Lexer.SKIPPED }),
  // What a paste from a web page or a document brings along.
  OddSpace: createToken({ name: 'OddSpace', pattern: /\s/, group: 'oddSpaces' }),
  Bytes: token('Bytes', /0x[\da-fA-F]+/, 'bytes'),
  Float: token('Float', /(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)?/, 'a number'),
  Int: token('Int', /\d+/, 'a number'),
  Text: token('Text', /"[^"\\]*(?:\\.[^"\\]*)*"/, 'a string'),
  Nil: keyword('nil'),
  True: keyword('true'),
  False: keyword('false'),
  Not: keyword('not'),
  And: keyword('and'),
  Or: keyword('or'),
  Where: keyword('where'),
  LowerName,
  UpperName: token('UpperName', /[A-Z]\w*/, 'a converter or an enum'),
  Comparison: token('Comparison', /[=!<>]=|[<>]/, 'a comparison'),
  AddSub: token('AddSub', /[-+]/, '"+" or "-"'),
  MulDiv: token('MulDiv', /[*/]/, '"*" or "/"'),
  Equals: token('Equals', '='),
  Comma: token('Comma', ','),
  Colon: token('Colon', ':'),
  Dot: token('Dot', '.'),
  OpenParen: token('OpenParen', '('),
  CloseParen: token('CloseParen', ')'),
  OpenBracket: token('OpenBracket', '['),
  CloseBracket: token('CloseBracket', ']'),
  OpenBrace: token('OpenBrace', '{'),
  CloseBrace: token('CloseBrace', '}'),
};
