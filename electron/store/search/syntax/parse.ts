import { Grammar } from './grammar';
import type { Term } from './terms';
import { tokenize } from './tokens';

let grammar: Grammar | undefined;

/** The terms that must all hold. Throws SearchError. */
export function parseSearch(query: string): Term[] {
  const tokens = tokenize(query);
  if (tokens.length === 0) return [];
  grammar ??= new Grammar();
  return grammar.parse(tokens);
}
