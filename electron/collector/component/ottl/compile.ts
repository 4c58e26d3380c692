/** Text in, closures out. All of these throw an OttlError that says what is wrong with the text. */
import { Compiler } from './compiler';
import type { ContextName, Target } from './contexts';
import { fail } from './error';
import type { Functions } from './functions/define';
import { standardFunctions } from './functions/standard';
import { inferFromSyntax } from './infer';
import { warnOfSurprises } from './surprises';
import { descendants, type Node } from './syntax/ast';
import { parseExpression, parseStatement } from './syntax/parse';
import type { OttlValue } from './values';
import { collectWarnings, warnRefused } from './warnings';

export interface Compiled<Result> {
  text: string;
  context: ContextName;
  /** Throws when the item does not suit the text; see ErrorPolicy. */
  run(target: Target): Result;
}

export type Condition = Compiled<boolean>;

/** Yields whether its `where` clause held, and so whether the editor ran. */
export type Statement = Compiled<boolean>;

/** `extra` holds the calling component's own functions. */
export function compileCondition(text: string, context: ContextName, extra?: Functions): Condition {
  return { text, context, run: compilerFor(context, extra).condition(parseExpression(text)) };
}

export function compileValue(text: string, context: ContextName, extra?: Functions): Compiled<OttlValue> {
  return { text, context, run: compilerFor(context, extra).expression(parseExpression(text)) };
}

export function compileStatement(text: string, context: ContextName, extra?: Functions): Statement {
  const { editor, where } = parseStatement(text);
  const compiler = compilerFor(context, extra);
  const edit = compiler.editor(editor);
  const applies = where && compiler.condition(where);
  warnOfSurprises(editor, where);
  const run = (target: Target): boolean => {
    if (applies && !applies(target)) return false;
    edit(target);
    return true;
  };
  return { text, context, run };
}

export interface Sources {
  conditions?: readonly string[];
  statements?: readonly string[];
}

/** The one context for all the sources, from the prefixes of their paths. Candidates go from the outermost in. */
export function inferContext(sources: Sources, candidates: readonly ContextName[], extra?: Functions): ContextName {
  const context = contextShownBy(sources, candidates, extra);
  if (context) warnUnlessPathShowsContext(sources);
  return context ?? fail(`no path shows the context; set "context" to one of ${candidates.join(', ')}`);
}

/** As `inferContext`, but undefined when any context would do. */
export function contextShownBy(
  sources: Sources,
  candidates: readonly ContextName[],
  extra?: Functions,
): ContextName | undefined {
  return inferFromSyntax(rootsOf(sources), candidates, { ...standardFunctions, ...extra });
}

export function warnUnlessPathShowsContext(sources: Sources): void {
  // Each line has had the warnings about its syntax.
  const nodes = collectWarnings(new Set(), () => rootsOf(sources)).flatMap(descendants);
  if (nodes.some(({ kind }) => kind === 'path')) return;
  warnRefused('it infers the context from a path, and there is none; set "context"');
}

function rootsOf({ conditions = [], statements = [] }: Sources): Node[] {
  return [
    ...conditions.map(parseExpression),
    ...statements.map(parseStatement).flatMap(({ editor, where }) => (where ? [editor, where] : [editor])),
  ];
}

function compilerFor(context: ContextName, extra: Functions | undefined): Compiler {
  return new Compiler(context, { ...standardFunctions, ...extra });
}
