/** Text in, closures out. All of these throw an OttlError that says what is wrong with the text. */
import { Compiler } from './compiler';
import type { ContextName, Target } from './contexts';
import { fail } from './error';
import type { Functions } from './functions/define';
import { standardFunctions } from './functions/standard';
import { inferFromSyntax } from './infer';
import type { Node } from './syntax/ast';
import { parseExpression, parseStatement } from './syntax/parse';
import type { OttlValue } from './values';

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
  return context ?? fail(`no path shows the context; set "context" to one of ${candidates.join(', ')}`);
}

/** As `inferContext`, but undefined when any context would do. */
export function contextShownBy(
  sources: Sources,
  candidates: readonly ContextName[],
  extra?: Functions,
): ContextName | undefined {
  const statements = (sources.statements ?? []).map(parseStatement);
  const roots: Node[] = [
    ...(sources.conditions ?? []).map(parseExpression),
    ...statements.flatMap(({ editor, where }) => (where ? [editor, where] : [editor])),
  ];
  return inferFromSyntax(roots, candidates, { ...standardFunctions, ...extra });
}

function compilerFor(context: ContextName, extra: Functions | undefined): Compiler {
  return new Compiler(context, { ...standardFunctions, ...extra });
}
