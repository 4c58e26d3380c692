/** Text that is cut up by delimiters: key-value pairs and CSV. */
import { distinctAttributes } from '../../../../../otlp/attributes';
import type { Attribute, ValueMap } from '../../../../../otlp/model';
import { collectorText } from '../../../../../otlp/collector-text';
import { fail } from '../../error';
import { warnRefused } from '../../warnings';
import {
  bool,
  checkedLate,
  choice,
  define,
  literalOf,
  map,
  nonEmptyText,
  optional,
  refusing,
  text,
  writtenOut,
} from '../define';
import type { Functions, OttlFunction, Parameter } from '../define';

/** Quotes of either kind shield the delimiter and are dropped; a backslash shields a quote and is kept. */
function splitPairs(source: string, delimiter: string): string[] {
  const pairs: string[] = [];
  let [pair, quote] = ['', ''];
  for (let i = 0; i < source.length; i++) {
    const character = source.charAt(i);
    if (!quote && source.startsWith(delimiter, i)) {
      pairs.push(pair);
      pair = '';
      i += delimiter.length - 1;
    } else if (character === '\\' && /["'\\]/.test(source.charAt(i + 1))) pair += character + source.charAt(++i);
    else if (character === quote) quote = '';
    else if (!quote && (character === '"' || character === "'")) quote = character;
    else pair += character;
  }
  return quote ? fail('a quote is never closed') : [...pairs, pair].filter(Boolean);
}

function parseKeyValue(source: string, delimiter: string, pairDelimiter: string): ValueMap {
  const entries = splitPairs(source, pairDelimiter).map((pair) => {
    const at = pair.indexOf(delimiter);
    if (at < 0) fail(`a pair has no "${delimiter}"`);
    return { key: pair.slice(0, at).trim(), value: pair.slice(at + delimiter.length).trim() };
  });
  return { entries: distinctAttributes(entries) };
}

function toKeyValueString(entries: Attribute[], delimiter: string, pairDelimiter: string): string {
  const quoted = (part: string): string => {
    const escaped = part.replaceAll('"', '\\"');
    return part.includes(delimiter) || part.includes(pairDelimiter) ? `"${escaped}"` : escaped;
  };
  return entries.map(({ key, value }) => quoted(key) + delimiter + quoted(collectorText(value))).join(pairDelimiter);
}

/** One CSV row. When lazy, a quote that does not close a field is plain text. */
function splitRow(row: string, delimiter: string, isLazy: boolean): string[] {
  if (delimiter === '"') fail('a quote can not be the delimiter');
  const fields: string[] = [];
  let [field, isQuoted, start] = ['', false, 0];
  for (let i = 0; i < row.length; i++) {
    if (!isQuoted && row.startsWith(delimiter, i)) {
      fields.push(field);
      [field, start] = ['', i + delimiter.length];
      i = start - 1;
    } else if (row[i] !== '"') field += row.charAt(i);
    else if (i === start) isQuoted = true;
    else if (isQuoted && row[i + 1] === '"') field += row.charAt(++i);
    else if (isQuoted && (i + 1 === row.length || row.startsWith(delimiter, i + 1))) isQuoted = false;
    else field += isLazy ? '"' : fail('the row has a stray quote');
  }
  return isQuoted && !isLazy ? fail('a quote is never closed') : [...fields, field];
}

const DELIMITERS = [
  optional(writtenOut(nonEmptyText('delimiter')), '='),
  optional(writtenOut(nonEmptyText('pair_delimiter')), ' '),
] as const;

const withDistinctDelimiters = (definition: OttlFunction): OttlFunction => ({
  ...definition,
  review(args) {
    if ((literalOf(args.get('delimiter')) ?? '=') !== (literalOf(args.get('pair_delimiter')) ?? ' ')) return;
    warnRefused('delimiter and pair_delimiter are the same');
  },
});

const character = (name: string): Parameter<string> =>
  refusing(writtenOut(nonEmptyText(name)), (delimiter) => [...delimiter].length > 1 && `${name} must be one character`);

export const delimitedConverters: Functions = {
  ParseCSV: define(
    [
      text('target'),
      checkedLate(nonEmptyText('header')),
      optional(character('delimiter'), ','),
      optional(character('header_delimiter')),
      optional(choice('mode', ['strict', 'lazyQuotes', 'ignoreQuotes']), 'strict'),
    ],
    (source, header, delimiter, headerDelimiter, mode) => {
      const row = source.replace(/^[\r\n]+|(?<![\r\n])[\r\n]+$/g, '');
      const fields =
        mode === 'ignoreQuotes' ? source.split(delimiter) : splitRow(row, delimiter, mode === 'lazyQuotes');
      const keys = header.split(headerDelimiter ?? delimiter);
      if (keys.length !== fields.length) fail(`the row has ${fields.length} fields and the header ${keys.length}`);
      return { entries: distinctAttributes(keys.map((key, index) => ({ key, value: fields[index] ?? '' }))) };
    },
  ),
  ParseKeyValue: withDistinctDelimiters(define([checkedLate(nonEmptyText('target')), ...DELIMITERS], parseKeyValue)),
  ToKeyValueString: withDistinctDelimiters(
    define(
      [map('target'), ...DELIMITERS, optional(bool('sort_output'), false)],
      (source, delimiter, pairDelimiter, isSorted) => {
        const entries = distinctAttributes(source.entries);
        if (isSorted) entries.sort((a, b) => (a.key < b.key ? -1 : 1));
        return toKeyValueString(entries, delimiter, pairDelimiter);
      },
    ),
  ),
};
