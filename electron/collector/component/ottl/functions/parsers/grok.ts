import type { Value, ValueMap } from '../../../../../otlp/model';
import { compileRegex, namedCaptures, type Regex } from '../../../matching/regex';
import { fail, failUnknown } from '../../error';
import { warnAlwaysFails, warnRefused } from '../../warnings';
import { bool, definePrepared, fixedTexts, optional, text, type Functions } from '../define';
import { parseInteger, toBool, toDouble } from '../types';
import { GROK_PATTERNS } from './grok-patterns';

const REFERENCE = /%\{(\w+)(?::([^:}]+))?(?::(\w+))?\}/g;
const MAX_REFERENCES = 1000;

type Cast = (text: string) => Value;

const toLong: Cast = (captured) => parseInteger(captured, 10);

const CASTS = new Map<string, Cast>([
  ['string', (captured) => captured],
  ['int', toLong],
  ['long', toLong],
  ['float', toDouble],
  ['double', toDouble],
  ['bool', toBool],
  ['boolean', toBool],
]);

function unknownCast(type: string): Cast {
  const reason = `the grok type ${type} is none of ${[...CASTS.keys()].join(', ')}`;
  warnAlwaysFails(reason);
  return () => fail(reason);
}

interface Grok {
  regex: Regex;
  /** By group name, since a key may hold dots and a group's name may not. */
  fields: Map<string, { key: string; cast: Cast }>;
}

function compileGrok(pattern: string, isNamedOnly: boolean, definitions: string[]): Grok {
  const known = new Map(Object.entries(GROK_PATTERNS));
  for (const definition of definitions) {
    const [, name = '', source = ''] = /^(\w+)=(.*)$/s.exec(definition) ?? fail('a definition is NAME=pattern');
    known.set(name, source);
  }
  const fields: Grok['fields'] = new Map();
  let references = 0;
  const expand = (source: string): string =>
    source.replace(REFERENCE, (_, name: string, key?: string, type: string = 'string') => {
      if (++references > MAX_REFERENCES) fail('the grok pattern refers to itself, or is too large');
      const group = `grok_${references}`;
      const inner = expand(known.get(name) ?? failUnknown('grok pattern', name, [...known.keys()]));
      if (!key && isNamedOnly) return `(?:${inner})`;
      if (key && /[^\w.]/.test(key)) warnRefused(`the name ${key} may hold only letters, digits, _ and dots`);
      const cast = CASTS.get(type) ?? unknownCast(type);
      fields.set(group, { key: key ?? name, cast });
      return `(?P<${group}>${inner})`;
    });
  const regex = compileRegex(expand(pattern));
  if (Object.keys(regex.namedGroups()).length === 0) warnRefused('the grok pattern captures nothing by name');
  return { regex, fields };
}

function extract(input: string, { regex, fields }: Grok): ValueMap {
  const values = new Map<string, Value>();
  for (const [group, captured] of namedCaptures(regex, input) ?? []) {
    const field = fields.get(group);
    if (captured !== '') values.set(field?.key ?? group, field ? field.cast(captured) : captured);
  }
  return { entries: [...values].map(([key, value]) => ({ key, value })) };
}

export const grokConverters: Functions = {
  ExtractGrokPatterns: definePrepared(
    text('target'),
    [text('pattern'), optional(bool('named_captures_only'), false), optional(fixedTexts('pattern_definitions'), [])],
    compileGrok,
    extract,
  ),
};
