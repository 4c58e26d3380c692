import { namedCaptures } from '../../matching/regex';
import { fail } from '../error';
import { toText } from '../values';
import { asRegex, bool, choice, count, define, list, optional, parameter, regex, text, textLike } from './define';
import type { Functions } from './define';
import { sliceBytes } from './utf8';

/** Splits at separators and where the case changes: `HTTPServer.port` is HTTP, Server and port. */
function wordsOf(name: string): string[] {
  return name
    .replace(/([a-z])(?=[A-Z\d])|([A-Z])(?=[A-Z][a-z]|\d)|(\d)(?=[A-Za-z])/g, '$& ')
    .trim()
    .split(/[ _.-]/);
}

const CASES = {
  lower: (name: string) => name.toLowerCase(),
  upper: (name: string) => name.toUpperCase(),
  snake: (name: string) => wordsOf(name).join('_').toLowerCase(),
  camel: (name: string) =>
    name
      .replace(/(?<=[A-Z])[A-Z]+/g, (capitals) => capitals.toLowerCase())
      .replace(/(?<=^|[ _.\d-])[a-z]/g, (initial) => initial.toUpperCase())
      .replace(/[^A-Za-z\d]/g, ''),
};

function trim(target: string, cutset: string): string {
  const characters = [...target];
  const isKept = (character: string): boolean => !cutset.includes(character);
  return characters.slice(characters.findIndex(isKept), characters.findLastIndex(isKept) + 1).join('');
}

const namedGroupsRegex = parameter((value) => {
  const pattern = asRegex(value);
  return Object.keys(pattern.namedGroups()).length > 0 ? pattern : fail('expected a named group such as (?P<id>...)');
});

export const textConverters: Functions = {
  Concat: define([list('vals'), text('delimiter')], (parts, delimiter) =>
    parts.map((part) => toText(part) ?? '<nil>').join(delimiter),
  ),
  ConvertCase: define([text('target'), choice('to_case', ['lower', 'upper', 'snake', 'camel'])], (target, toCase) =>
    CASES[toCase](target),
  ),
  ExtractPatterns: define([text('target'), namedGroupsRegex('pattern')], (target, pattern) => ({
    entries: (namedCaptures(pattern, target) ?? []).map(([key, value]) => ({ key, value })),
  })),
  HasPrefix: define([text('target'), text('prefix')], (target, prefix) => target.startsWith(prefix)),
  HasSuffix: define([text('target'), text('suffix')], (target, suffix) => target.endsWith(suffix)),
  IsMatch: define([textLike('target'), regex('pattern')], (target, pattern) => target !== null && pattern.test(target)),
  Split: define([text('target'), text('delimiter')], (target, delimiter) =>
    delimiter === '' ? [...target] : target.split(delimiter),
  ),
  Substring: define(
    [text('target'), count('start'), count('length'), optional(bool('utf8_safe'), false)],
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
  Trim: define([text('target'), optional(text('replacement'), ' ')], trim),
  TrimPrefix: define([text('target'), text('prefix')], (target, prefix) =>
    target.startsWith(prefix) ? target.slice(prefix.length) : target,
  ),
  TrimSuffix: define([text('target'), text('suffix')], (target, suffix) =>
    target.endsWith(suffix) ? target.slice(0, target.length - suffix.length) : target,
  ),
};
