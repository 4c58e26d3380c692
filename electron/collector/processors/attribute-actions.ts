/** The actions of the `attributes` and `resource` processors, compiled when the config is read. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { getAttribute, removeAttributes, setAttribute } from '../../otlp/attributes';
import { deepCopy } from '../../otlp/clone';
import type { Attribute, Client, Value } from '../../otlp/model';
import { parseGoFloat, truncateToInt64 } from '../component/go-numbers';
import { compiled, namedCaptures, regex } from '../component/matching/regex';
import { attributeValue } from '../component/matching/values';
import { watched } from '../component/rules';
import type { RuleWatcher } from '../component/rules';
import { emptyAsUnset } from '../component/schema/schemas';
import { collectorText } from '../../otlp/collector-text';

/** Returns whether it found something to act on. */
type Action = (attributes: Attribute[], client: Client | undefined) => boolean;
type Actions = (attributes: Attribute[], client: Client | undefined) => void;
type Source = (attributes: Attribute[], client: Client | undefined) => Value | undefined;

const SOURCES = ['value', 'from_attribute', 'from_context'] as const;

const fields = z.strictObject({
  action: z
    .string()
    .toLowerCase()
    .pipe(z.enum(['insert', 'update', 'upsert', 'delete', 'hash', 'extract', 'convert'])),
  key: z.string().default(''),
  value: attributeValue,
  from_attribute: emptyAsUnset(z.string()),
  from_context: emptyAsUnset(z.string()),
  default_value: attributeValue,
  pattern: emptyAsUnset(regex),
  converted_type: emptyAsUnset(z.enum(['string', 'int', 'double'])),
});
type Fields = z.output<typeof fields>;

const ACTIONS: Record<Fields['action'], { takes: (keyof Fields)[]; compile: (fields: Fields) => Action }> = {
  insert: { takes: [...SOURCES, 'default_value'], compile: setAction },
  update: { takes: [...SOURCES, 'default_value'], compile: setAction },
  upsert: { takes: [...SOURCES, 'default_value'], compile: setAction },
  delete: { takes: ['pattern'], compile: deleteAction },
  hash: { takes: ['pattern'], compile: hashAction },
  extract: { takes: ['pattern'], compile: extractAction },
  convert: { takes: ['converted_type'], compile: convertAction },
};

/** A list of actions. Given a component's context, it gives one function that applies them in order. */
export const attributeActions = z
  .array(fields.superRefine(warnOfUnused).transform(compiled(compileAction)))
  .min(1)
  .transform((list) => (context: RuleWatcher): Actions => {
    const actions = watched(context, 'action', list);
    return (attributes, client) => {
      for (const action of actions) action.run(attributes, client);
    };
  });

/** The Collector passes over these two, and refuses any other key that the action doesn't take. */
function warnOfUnused(config: Fields, issues: z.RefinementCtx): void {
  const { action } = config;
  const unused: (keyof Fields)[] = ACTIONS[action].takes.includes('default_value') ? [] : ['default_value'];
  if (action === 'delete' || action === 'hash') unused.push('from_context');
  for (const key of unused.filter((each) => config[each] !== undefined)) {
    const message = `has no effect where action is ${action}`;
    issues.addIssue({ code: 'custom', path: [key], message, params: { isWarning: true } });
  }
}

function compileAction(config: Fields): { text: string; run: Action } {
  const { action, key, ...options } = config;
  const { takes, compile } = ACTIONS[action];
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !takes.includes(name as keyof Fields)) throw new Error(`${action} takes no ${name}`);
  }
  const patternPicksKeys = action === 'delete' || action === 'hash';
  if (key === '' && !(patternPicksKeys && config.pattern)) {
    throw new Error(`${action} needs a key${patternPicksKeys ? ' or a pattern' : ''}`);
  }
  return { text: [action, key, config.pattern?.pattern()].filter(Boolean).join(' '), run: compile(config) };
}

function setAction(config: Fields): Action {
  const { action, key, default_value: fallback } = config;
  const sources = SOURCES.filter((name) => config[name] !== undefined).length;
  if (sources > 1 || (sources === 0 && fallback === undefined)) {
    throw new Error(`${action} needs exactly one of ${SOURCES.join(', ')}`);
  }
  const source = sourceOf(config);
  return (attributes, client) => {
    if (action !== 'upsert' && (getAttribute(attributes, key) === undefined) === (action === 'update')) return false;
    let value = source(attributes, client);
    if (value === undefined) value = fallback;
    if (value !== undefined) setAttribute(attributes, key, deepCopy(value));
    return value !== undefined;
  };
}

function sourceOf({ value, from_attribute: attribute, from_context: contextKey }: Fields): Source {
  if (attribute !== undefined) return (attributes) => getAttribute(attributes, attribute);
  if (contextKey === undefined) return () => value;
  if (contextKey === 'client.address') return (_, client) => client?.address;
  if (contextKey.startsWith('auth.')) return (_, client) => client?.auth?.get(contextKey.slice('auth.'.length));
  const header = contextKey.replace(/^metadata\./, '').toLowerCase();
  return (_, client) => {
    const values = client?.metadata.get(header);
    return values?.length ? values.join(';') : undefined;
  };
}

function deleteAction({ key, pattern }: Fields): Action {
  const matches = (attribute: Attribute): boolean => attribute.key === key || (pattern?.test(attribute.key) ?? false);
  return (attributes) => {
    const { length } = attributes;
    removeAttributes(attributes, matches);
    return attributes.length < length;
  };
}

/** As in the Collector, an attribute that both the key and the pattern pick is hashed twice. */
function hashAction({ key, pattern }: Fields): Action {
  const byKey = replaceValues((attribute) => attribute.key === key, hash);
  if (!pattern) return byKey;
  const byPattern = replaceValues((attribute) => pattern.test(attribute.key), hash);
  return (attributes, client) => [byKey(attributes, client), byPattern(attributes, client)].includes(true);
}

function replaceValues(matches: (attribute: Attribute) => boolean, replace: (value: Value) => Value): Action {
  return (attributes) => {
    let hasMatched = false;
    for (const attribute of attributes) {
      if (!matches(attribute)) continue;
      attribute.value = replace(attribute.value);
      hasMatched = true;
    }
    return hasMatched;
  };
}

/** SHA-256 of a scalar's bytes, numbers being little-endian. Other types become ''. */
function hash(value: Value): string {
  if (typeof value === 'object') return '';
  let bytes = Buffer.alloc(8);
  if (typeof value === 'bigint') bytes.writeBigInt64LE(BigInt.asIntN(64, value));
  else if (typeof value === 'number') bytes.writeDoubleLE(value);
  else bytes = typeof value === 'string' ? Buffer.from(value) : Buffer.of(Number(value));
  return createHash('sha256').update(bytes).digest('hex');
}

function extractAction({ key, pattern }: Fields): Action {
  if (!pattern) throw new Error('extract needs a pattern');
  if (pattern.groupCount() === 0 || Object.keys(pattern.namedGroups()).length < pattern.groupCount()) {
    throw new Error('extract needs a pattern whose groups all have names, as in (?P<name>...)');
  }
  return (attributes) => {
    const text = getAttribute(attributes, key);
    const captures = typeof text === 'string' ? namedCaptures(pattern, text) : undefined;
    for (const [name, value] of captures ?? []) setAttribute(attributes, name, value);
    return captures !== undefined;
  };
}

function convertAction({ key, converted_type: type }: Fields): Action {
  if (!type) throw new Error('convert needs a converted_type');
  const convert = { string: collectorText, int: toInt, double: toDouble }[type];
  return replaceValues(
    (attribute) => attribute.key === key,
    (value) => convert(value) ?? value,
  );
}

function toInt(value: Value): bigint | undefined {
  let int: bigint | undefined;
  if (typeof value === 'number') int = truncateToInt64(value);
  if (typeof value === 'boolean' || (typeof value === 'string' && /^[+-]?\d{1,40}$/.test(value))) int = BigInt(value);
  return int !== undefined && BigInt.asIntN(64, int) === int ? int : undefined;
}

function toDouble(value: Value): number | undefined {
  if (typeof value === 'object') return undefined;
  return typeof value === 'string' ? parseGoFloat(value) : Number(value);
}
