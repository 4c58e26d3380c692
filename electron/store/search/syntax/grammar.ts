/** How terms combine. From the loosest: a space, OR, AND, NOT. So a term that is appended always narrows a search. */
import { createToken, createTokenInstance, EmbeddedActionsParser, Lexer } from 'chevrotain';
import type { IToken, ParserMethod, TokenType } from 'chevrotain';
import { SearchError } from './terms';
import type { Condition, Position, Term } from './terms';
import type { Token } from './tokens';

/** Tokens depend on their context, so `tokenize` stands in for a lexer. */
const token = (name: string): TokenType => createToken({ name, pattern: Lexer.NA });

const t: Record<Token['kind'], TokenType> = {
  condition: token('Condition'),
  '(': token('OpenBracket'),
  ')': token('CloseBracket'),
  '{': token('OpenBrace'),
  '}': token('CloseBrace'),
  '-': token('Minus'),
  NOT: token('Not'),
  AND: token('And'),
  OR: token('Or'),
  '>': token('Child'),
  '>>': token('Descendant'),
};

const placeOf = (consumed: IToken): Position => consumed.payload as Token;

function termOf(condition: Condition, first: Position, last: Position): Term {
  return { ...condition, negated: false, position: { start: first.start, end: last.end } };
}

export class Grammar extends EmbeddedActionsParser {
  constructor() {
    super(Object.values(t), { maxLookahead: 1, skipValidations: true });
    this.performSelfAnalysis();
  }

  parse(tokens: Token[]): Term[] {
    this.input = tokens.map((read) => ({
      ...createTokenInstance(t[read.kind], read.kind, read.start, read.end, 1, 1, 1, 1),
      payload: read,
    }));
    const terms = this.terms();
    const [error] = this.errors;
    if (!error) return terms;
    const { start = 0, end = 0 } = (error.token.payload as Token | undefined) ?? tokens.at(-1) ?? {};
    throw new SearchError('> and >> stand between two pairs of braces, as in {kind=server} > {status=error}.', {
      start,
      end,
    });
  }

  private readonly terms = this.RULE('terms', (): Term[] => {
    const terms: Term[] = [];
    this.MANY(() => terms.push(this.SUBRULE(this.disjunction)));
    return terms;
  });

  private readonly disjunction = this.RULE('disjunction', (): Term => this.joined('or', t.OR, this.conjunction));

  private readonly conjunction = this.RULE('conjunction', (): Term => this.joined('and', t.AND, this.operand));

  private readonly operand = this.RULE('operand', (): Term =>
    this.OR<Term>([
      { ALT: () => this.SUBRULE(this.negation) },
      { ALT: () => this.SUBRULE(this.group) },
      { ALT: () => this.SUBRULE(this.relation) },
      {
        ALT: () => {
          const consumed = this.CONSUME(t.condition);
          return this.ACTION(() => {
            const read = consumed.payload as Extract<Token, { kind: 'condition' }>;
            return termOf(read.condition, read, read);
          });
        },
      },
    ]),
  );

  private readonly negation = this.RULE('negation', (): Term => {
    const sign = this.OR([{ ALT: () => this.CONSUME(t['-']) }, { ALT: () => this.CONSUME(t.NOT) }]);
    const term = this.SUBRULE(this.operand);
    return this.ACTION(() => ({ ...termOf(term, placeOf(sign), term.position), negated: !term.negated }));
  });

  private readonly group = this.RULE('group', (): Term => this.enclosed('and', t['('], t[')']));

  private readonly relation = this.RULE('relation', (): Term => {
    const upper = this.enclosed('span', t['{'], t['}']);
    const related = this.OPTION((): Term => {
      const depth = this.OR<'child' | 'descendant'>([
        { ALT: () => (this.CONSUME(t['>']), 'child') },
        { ALT: () => (this.CONSUME(t['>>']), 'descendant') },
      ]);
      const lower = this.SUBRULE(this.relation);
      return this.ACTION(() => termOf({ type: 'relation', depth, upper, lower }, upper.position, lower.position));
    });
    return related ?? upper;
  });

  private enclosed(type: 'and' | 'span', opener: TokenType, closer: TokenType): Term {
    const first = this.CONSUME(opener);
    const terms = this.SUBRULE(this.terms);
    const last = this.CONSUME(closer);
    return this.ACTION(() => termOf({ type, terms }, placeOf(first), placeOf(last)));
  }

  private joined(type: 'and' | 'or', operator: TokenType, operand: ParserMethod<[], Term>): Term {
    const first = this.SUBRULE(operand);
    const others: Term[] = [];
    this.MANY(() => {
      this.CONSUME(operator);
      others.push(this.SUBRULE2(operand));
    });
    return this.ACTION(() => {
      const last = others.at(-1);
      return last ? termOf({ type, terms: [first, ...others] }, first.position, last.position) : first;
    });
  }
}
