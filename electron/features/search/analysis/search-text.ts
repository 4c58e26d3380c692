/** What the window needs to know of a search. It goes by tokens, which spares the page the grammar. */
import type { Condition } from '../../../store/search/syntax/terms';
import { tokenize } from '../../../store/search/syntax/tokens';
import type { Token } from '../../../store/search/syntax/tokens';

/** None if the search can't be read. */
export function tokensOf(q: string): Token[] {
  try {
    return tokenize(q);
  } catch {
    return [];
  }
}

export const isNegation = (token: Token | undefined): boolean => token?.kind === '-' || token?.kind === 'NOT';

function textsIn(condition: Condition): string[] {
  if (condition.type === 'readings') return condition.readings.flatMap(textsIn);
  if (condition.type === 'not-word') return [condition.phrase];
  if (condition.type !== 'text') return [];
  return condition.isQuoted ? [condition.text] : condition.text.split('*');
}

/** The words and phrases that a search looks for. */
export function wantedTexts(q: string): string[] {
  return tokensOf(q)
    .flatMap((token, index, all) =>
      token.kind === 'condition' && !isNegation(all[index - 1]) ? textsIn(token.condition) : [],
    )
    .filter(Boolean);
}

/** What a search of one term, positive or negated, is about. Brackets make one term of several. */
export function loneTerm(q: string): string | undefined {
  const all = tokensOf(q);
  const [first, ...others] = all.slice(isNegation(all[0]) ? 1 : 0);
  if (!first || (first.kind === 'condition' && first.condition.type === 'not-word')) return undefined;
  let depth = 0;
  const ends = [first, ...others].filter(
    ({ kind }) => (depth += Number('({'.includes(kind)) - Number(')}'.includes(kind))) === 0,
  );
  return ends.length === 1 ? q.slice(first.start) : undefined;
}
