import { namedCaptures, type Regex } from '../../matching/regex';
import { fail } from '../error';
import { toText } from '../values';
import { warnAlwaysFails } from '../warnings';
import { toCamelCase, toLowerCase, toSnakeCase, toUpperCase } from './cases';
import {
  asRegex,
  bool,
  bracketed,
  checkedLate,
  choice,
  count,
  define,
  fixedText,
  list,
  optional,
  parameter,
  regex,
  text,
  textLike,
} from './define';
import type { Functions } from './define';
import { sliceBytes } from './utf8';

const CASES = { lower: toLowerCase, upper: toUpperCase, snake: toSnakeCase, camel: toCamelCase };

function trim(target: string, cutset: string): string {
  const characters = [...target];
  const isKept = (character: string): boolean => !cutset.includes(character);
  return characters.slice(characters.findIndex(isKept), characters.findLastIndex(isKept) + 1).join('');
}

const NO_NAMED_GROUP = 'expected a named group such as (?P<id>...)';
const hasNamedGroup = (pattern: Regex): boolean => Object.keys(pattern.namedGroups()).length > 0;

const namedGroupsRegex = parameter((value) => {
  const pattern = asRegex(value);
  if (!hasNamedGroup(pattern)) warnAlwaysFails(NO_NAMED_GROUP);
  return hasNamedGroup(pattern) ? pattern : undefined;
});

export const textConverters: Functions = {
  Concat: define([bracketed(list('vals')), text('delimiter')], (parts, delimiter) =>
    parts.map((part) => toText(part) ?? '<nil>').join(delimiter),
  ),
  ConvertCase: define([text('target'), choice('to_case', ['lower', 'upper', 'snake', 'camel'])], (target, toCase) =>
    CASES[toCase](target),
  ),
  ExtractPatterns: define([text('target'), namedGroupsRegex('pattern')], (target, pattern) => ({
    entries: (namedCaptures(pattern ?? fail(NO_NAMED_GROUP), target) ?? []).map(([key, value]) => ({ key, value })),
  })),
  HasPrefix: define([text('target'), text('prefix')], (target, prefix) => target.startsWith(prefix)),
  HasSuffix: define([text('target'), text('suffix')], (target, suffix) => target.endsWith(suffix)),
  IsMatch: define([textLike('target'), regex('pattern')], (target, pattern) => target !== null && pattern.test(target)),
  Split: define([text('target'), text('delimiter')], (target, delimiter) =>
    delimiter === '' ? [...target] : target.split(delimiter),
  ),
  Substring: define(
    [text('target'), checkedLate(count('start')), checkedLate(count('length')), optional(bool('utf8_safe'), false)],
    (target, start, length, isSafe) => {
      const size = Buffer.byteLength(target);
      if (length === 0 || start + length > size) fail(`can not take ${length} bytes at ${start} from ${size} bytes`);
      return sliceBytes(target, start, start + length, isSafe);
    },
  ),
  ToCamelCase: define([text('target')], CASES.camel),
  ToLowerCase: define([text('target')], CASES.lower),
  ToSnakeCase: define([text('target')], CASES.snake),
  ToUpperCase: define([text('target')], CASES.upper),
  Trim: define([text('target'), optional(fixedText('replacement'), ' ')], trim),
  TrimPrefix: define([text('target'), text('prefix')], (target, prefix) =>
    target.startsWith(prefix) ? target.slice(prefix.length) : target,
  ),
  TrimSuffix: define([text('target'), text('suffix')], (target, suffix) =>
    target.endsWith(suffix) ? target.slice(0, target.length - suffix.length) : target,
  ),
};
