import type { Value, ValueMap } from '../../../../../otlp/model';
import { compileRegex, namedCaptures, type Regex } from '../../../matching/regex';
import { fail, failUnknown } from '../../error';
import { bool, definePrepared, optional, text, texts, type Functions } from '../define';
import { toBool, toDouble, toInt } from '../types';
import { GROK_PATTERNS } from './grok-patterns';

const REFERENCE = /%\{(\w+)(?::([^:}]+))?(?::(\w+))?\}/g;
const MAX_REFERENCES = 1000;

type Cast = (text: string) => Value;

const CASTS = new Map<string, Cast>([
  ['string', (captured) => captured],
  ['int', toInt],
  ['long', toInt],
  ['float', toDouble],
  ['double', toDouble],
  ['bool', toBool],
  ['boolean', toBool],
]);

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
      const cast = CASTS.get(type.toLowerCase()) ?? failUnknown('grok type', type, [...CASTS.keys()]);
      fields.set(group, { key: key ?? name, cast });
      return `(?P<${group}>${inner})`;
    });
  return { regex: compileRegex(expand(pattern)), fields };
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
    [text('pattern'), optional(bool('named_captures_only'), false), optional(texts('pattern_definitions'), [])],
    compileGrok,
    extract,
  ),
};
