/** Expressions over an entry: the conditions of operators, and `EXPR()` in a value. */
import { z } from 'zod';
import { DecodeError } from '../../../../otlp/errors';
import type { Value } from '../../../../otlp/model';
import { jsonValue } from '../../../../formats/log-lines/json';
import { deepCopy } from '../../../../otlp/clone';
import { bool, compileTerm, text, type Term, type Vocabulary } from '../../../component/expr';
import { compiled } from '../../../component/matching/regex';
import { failUnknown } from '../../../component/ottl/error';
import { remark, wouldNotStart } from '../../../component/schema/reading';
import type { Entry } from './fields';

export type Condition = (entry: Entry) => boolean;

const NAMES = new Map<string, Term<Entry>>([
  ['body', ({ log }) => log.body],
  ['attributes', ({ log }) => ({ entries: log.attributes })],
  ['resource', ({ resource }) => ({ entries: resource })],
]);

const VOCABULARY: Vocabulary<Entry> = {
  named: (name) => NAMES.get(name) ?? failUnknown('name', name, [...NAMES.keys()]),
  functions: { env: (_, name) => process.env[text(name)] ?? '' },
};

/** Raw text, a valid escape, or (as the group) a backslash that starts none. */
const BACKSLASHES = /`[^`]*`|\\(?:[abfnrtv\\"']|x[\da-fA-F]{2}|u[\da-fA-F]{4}|[0-3][0-7]{2})|(\\)/g;

/** A stray backslash, as in `"\d"`, stands for itself. */
function mendEscapes(source: string, issues: z.RefinementCtx): string {
  const mended = source.replace(BACKSLASHES, (found, stray?: string) => (stray ? '\\\\' : found));
  if (mended !== source)
    remark(issues, [], { message: wouldNotStart('a backslash in quotes must be doubled') }, source);
  return mended;
}

function compileCondition(source: string): Condition {
  const term = compileTerm(source, VOCABULARY);
  return (entry) => bool(term(entry));
}

export const condition = z.string().transform(mendEscapes).transform(compiled(compileCondition));

/** A fixed value, or text that is `EXPR(expression)`. */
export function valueSource(raw: unknown): (entry: Entry) => Value {
  if (typeof raw !== 'string' || !raw.includes('EXPR(')) {
    const value = Number.isSafeInteger(raw) ? BigInt(raw as number) : jsonValue(raw);
    return () => deepCopy(value);
  }
  const source = /^EXPR\((.*)\)$/s.exec(raw)?.[1];
  if (source === undefined) throw new Error('EXPR() must be the whole value, as in EXPR(attributes.id + "-a")');
  const term = compileTerm(source, VOCABULARY);
  return (entry) => {
    const value = term(entry) as Value;
    if (value === null) throw new DecodeError(`the entry has no ${source}`);
    return deepCopy(value);
  };
}
