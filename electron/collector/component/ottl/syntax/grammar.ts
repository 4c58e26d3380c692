/** One grammar serves values and conditions; the compiler checks that each stands where it may. */
import { EmbeddedActionsParser } from 'chevrotain';
import type { IParserErrorMessageProvider, IToken, ParserMethod, TokenType } from 'chevrotain';
import type { Value } from '../../../../otlp/model';
import type { Argument, CallNode, ComparisonOperator, MapEntry, MathOperator } from './ast';
import type { MathStep, Node, StatementNode } from './ast';
import { bytesLiteral, intLiteral, stringLiteral } from './literals';
import { tokens as t } from './tokens';

const found = (token: IToken | undefined): string =>
  token?.image ? `found ${token.image.slice(0, 40)} at column ${token.startOffset + 1}` : 'the text ends';

const messages: IParserErrorMessageProvider = {
  buildMismatchTokenMessage: ({ expected, actual, ruleName }) =>
    `expected ${ruleName === 'editor' ? 'a call such as set(...)' : expected.LABEL}, but ${found(actual)}`,
  buildNotAllInputParsedMessage: ({ firstRedundant }) => `expected the end, but ${found(firstRedundant)}`,
  buildNoViableAltMessage: ({ actual }) => `expected a value, but ${found(actual[0])}`,
  buildEarlyExitMessage: ({ actual }) => `expected a value, but ${found(actual[0])}`,
};

export class Grammar extends EmbeddedActionsParser {
  constructor() {
    // Where two alternatives start alike the first wins, which is meant; checking that only slows the start.
    super(t, { maxLookahead: 2, skipValidations: true, errorMessageProvider: messages });
    this.performSelfAnalysis();
  }

  readonly statement = this.RULE('statement', (): StatementNode => {
    const editor = this.SUBRULE(this.editor);
    const where = this.OPTION(() => {
      this.CONSUME(t.Where);
      return this.SUBRULE(this.expression);
    });
    return { editor, where };
  });

  readonly expression = this.RULE('expression', (): Node => this.logic('or', t.Or, this.conjunction));

  private readonly conjunction = this.RULE('conjunction', (): Node => this.logic('and', t.And, this.negation));

  private readonly negation = this.RULE('negation', (): Node => {
    const not = this.OPTION(() => this.CONSUME(t.Not));
    const operand = this.SUBRULE(this.comparison);
    return not ? { kind: 'not', operand } : operand;
  });

  private readonly comparison = this.RULE('comparison', (): Node => {
    const left = this.SUBRULE(this.sum);
    const compared = this.OPTION((): Node => {
      const operator = this.CONSUME(t.Comparison).image as ComparisonOperator;
      return { kind: 'comparison', operator, left, right: this.SUBRULE2(this.sum) };
    });
    return compared ?? left;
  });

  private readonly sum = this.RULE('sum', (): Node => this.math(t.AddSub, this.product));

  private readonly product = this.RULE('product', (): Node => this.math(t.MulDiv, this.signed));

  private readonly signed = this.RULE('signed', (): Node => {
    const sign = this.OPTION(() => this.CONSUME(t.AddSub).image as MathOperator);
    return this.OR<Node>([
      { ALT: () => this.literal(t.Int, (digits) => intLiteral(digits, sign)) },
      { ALT: () => this.literal(t.Float, (digits) => Number((sign ?? '') + digits)) },
      {
        ALT: () => {
          const operand = this.SUBRULE(this.primary);
          if (sign !== '-') return operand;
          return { kind: 'math', first: { kind: 'literal', value: 0n }, steps: [{ operator: sign, operand }] };
        },
      },
    ]);
  });

  private readonly primary = this.RULE('primary', (): Node =>
    this.OR<Node>([
      { ALT: () => this.literal(t.Text, stringLiteral) },
      { ALT: () => this.literal(t.Bytes, bytesLiteral) },
      { ALT: () => this.literal(t.Nil, () => null) },
      { ALT: () => this.literal(t.True, () => true) },
      { ALT: () => this.literal(t.False, () => false) },
      { ALT: () => this.SUBRULE(this.converter) },
      { ALT: () => this.SUBRULE(this.editor) },
      { ALT: () => this.SUBRULE(this.path) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.map) },
      { ALT: () => this.SUBRULE(this.group) },
    ]),
  );

  private readonly editor = this.RULE('editor', (): CallNode => {
    const name = this.CONSUME(t.LowerName).image;
    return { kind: 'call', name, args: this.SUBRULE(this.args), keys: [] };
  });

  private readonly converter = this.RULE('converter', (): Node => {
    const name = this.CONSUME(t.UpperName).image;
    const call = this.OPTION((): Node => ({
      kind: 'call',
      name,
      args: this.SUBRULE(this.args),
      keys: this.SUBRULE(this.keys),
    }));
    return call ?? { kind: 'symbol', name };
  });

  private readonly args = this.RULE('args', (): Argument[] => {
    const args: Argument[] = [];
    this.CONSUME(t.OpenParen);
    this.MANY_SEP({ SEP: t.Comma, DEF: () => args.push(this.SUBRULE(this.argument)) });
    this.CONSUME(t.CloseParen);
    return args;
  });

  private readonly argument = this.RULE('argument', (): Argument => {
    const name = this.OPTION({
      GATE: () => this.LA(2).tokenType === t.Equals,
      DEF: () => {
        const { image } = this.CONSUME(t.LowerName);
        this.CONSUME(t.Equals);
        return image;
      },
    });
    return { name, value: this.SUBRULE(this.expression) };
  });

  private readonly path = this.RULE('path', (): Node => {
    const fields: string[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: t.Dot, DEF: () => fields.push(this.CONSUME(t.LowerName).image) });
    return { kind: 'path', fields, keys: this.SUBRULE(this.keys) };
  });

  private readonly keys = this.RULE('keys', (): Node[] => {
    const keys: Node[] = [];
    this.MANY(() => {
      this.CONSUME(t.OpenBracket);
      keys.push(this.SUBRULE(this.sum));
      this.CONSUME(t.CloseBracket);
    });
    return keys;
  });

  private readonly list = this.RULE('list', (): Node => {
    const items: Node[] = [];
    this.CONSUME(t.OpenBracket);
    this.OPTION(() => {
      items.push(this.SUBRULE(this.expression));
      this.MANY(() => {
        this.OPTION2(() => this.CONSUME(t.Comma));
        items.push(this.SUBRULE2(this.expression));
      });
    });
    this.CONSUME(t.CloseBracket);
    return { kind: 'list', items };
  });

  private readonly map = this.RULE('map', (): Node => {
    const entries: MapEntry[] = [];
    this.CONSUME(t.OpenBrace);
    this.MANY(() => {
      const key = this.SUBRULE(this.primary);
      this.CONSUME(t.Colon);
      entries.push({ key, value: this.SUBRULE(this.expression) });
      this.OPTION(() => this.CONSUME(t.Comma));
    });
    this.CONSUME(t.CloseBrace);
    return { kind: 'map', entries };
  });

  private readonly group = this.RULE('group', (): Node => {
    this.CONSUME(t.OpenParen);
    const inner = this.SUBRULE(this.expression);
    this.CONSUME(t.CloseParen);
    return this.ACTION(() =>
      inner.kind === 'literal' || inner.kind === 'list' || inner.kind === 'map'
        ? { ...inner, isBracketed: true }
        : inner,
    );
  });

  private literal(token: TokenType, read: (image: string) => Value): Node {
    const { image } = this.CONSUME(token);
    return this.ACTION(() => ({ kind: 'literal', value: read(image) }));
  }

  private logic(kind: 'and' | 'or', separator: TokenType, operand: Rule): Node {
    const first = this.SUBRULE(operand);
    const operands = [first];
    this.MANY(() => {
      this.CONSUME(separator);
      operands.push(this.SUBRULE2(operand));
    });
    return operands.length === 1 ? first : { kind, operands };
  }

  private math(operators: TokenType, operand: Rule): Node {
    const first = this.SUBRULE(operand);
    const steps: MathStep[] = [];
    this.MANY(() => {
      steps.push({ operator: this.CONSUME(operators).image as MathOperator, operand: this.SUBRULE2(operand) });
    });
    return steps.length === 0 ? first : { kind: 'math', first, steps };
  }
}

type Rule = ParserMethod<[], Node>;
