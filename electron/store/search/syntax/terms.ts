/** The search language's terms, and how to write them. */

export const MAX_TERMS = 100;

export const OPERATORS = ['!=', '>=', '<=', '=', '>', '<', '~'] as const;
export type Operator = (typeof OPERATORS)[number];

export const BUILT_IN_FIELDS = [
  'service',
  'name',
  'kind',
  'status',
  'duration',
  'severity',
  'trace_id',
  'span_id',
  'pipeline',
  'body',
  'scope',
] as const;
export type BuiltInField = (typeof BUILT_IN_FIELDS)[number];

export interface Position {
  start: number;
  end: number;
}

export interface Field {
  /** `any` is a built-in field, or else an attribute of the record or of its resource. */
  scope: 'any' | 'attr' | 'resource';
  key: string;
}

/** In a word or value without quotes, `*` is a wildcard. */
export interface Text {
  type: 'text';
  text: string;
  isQuoted: boolean;
}

export interface Comparison {
  type: 'compare';
  field: Field;
  operator: Operator;
  value: string;
  isQuoted: boolean;
  valueAt: Position;
}

export type FieldCondition = Comparison | { type: 'has'; field: Field };

export type Condition =
  | Text
  | FieldCondition
  | { type: 'and' | 'or'; terms: Term[] }
  /** `{…}`: one span meets all the terms, the negated ones too. */
  | { type: 'span'; terms: Term[] }
  | { type: 'relation'; depth: 'child' | 'descendant'; upper: Term; lower: Term }
  /** Any that is valid may hold: `host:port` is a comparison, and it is text. */
  | { type: 'readings'; readings: Condition[] }
  /** `NOT word` excludes the word, unless the session has that very phrase. */
  | { type: 'not-word'; word: string; phrase: string };

export type Term = Condition & { negated: boolean; position: Position };

export class SearchError extends Error {
  constructor(
    message: string,
    readonly position: Position,
  ) {
    super(message);
  }
}

export function builtInField({ scope, key }: Field): BuiltInField | undefined {
  return scope === 'any' ? BUILT_IN_FIELDS.find((name) => name === key) : undefined;
}

/** A key, value or phrase as it must be typed: in quotes, unless it is a plain word. */
export function quoted(text: string): string {
  return /^[\w/@][\w./@-]*$/.test(text) ? text : `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Reads a key as `searchTerm` takes it: unquoted, perhaps after `attr.` or `resource.`. */
export function fieldOf(key: string): Field {
  const scope = (['attr', 'resource'] as const).find((name) => key.startsWith(`${name}.`));
  return scope ? { scope, key: key.slice(scope.length + 1) } : { scope: 'any', key };
}

export function quotedKey(text: string): string {
  const { scope, key } = fieldOf(text);
  return scope === 'any' ? quoted(key) : `${scope}.${quoted(key)}`;
}

/** A term such as `http.route=/pay`. For an attribute, pass `attributeKey(...)` as the key. */
export function searchTerm(key: string, operator: Operator, value: string): string {
  return `${quotedKey(key)}${operator}${quoted(value)}`;
}

/** What `searchTerm(key, operator, value)` parses to. No user typed it, so it has no place in a text. */
export function comparisonTerm(key: string, operator: Operator, value: string): Term {
  const position = { start: 0, end: 0 };
  const field = fieldOf(key);
  return {
    type: 'compare',
    field,
    operator,
    value,
    isQuoted: quoted(value) !== value,
    valueAt: position,
    negated: false,
    position,
  };
}

/** An attribute's key for `searchTerm`, with a prefix only where it would otherwise mean something else. */
export function attributeKey(key: string, scope: 'attr' | 'resource' = 'attr'): string {
  const isAmbiguous = builtInField({ scope: 'any', key }) !== undefined || /^(attr|resource)\./.test(key);
  return isAmbiguous ? `${scope}.${key}` : key;
}
