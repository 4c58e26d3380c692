import { lineageOf, type ContextName } from './contexts';
import { enumsOf } from './enums';
import { fail } from './error';
import type { Functions } from './functions/define';
import { prefixOf, REQUEST_PREFIX } from './paths/resolve';
import { descendants, type Node } from './syntax/ast';
import { warnRefused } from './warnings';

/** The outermost of the candidates that has all the paths, functions and enums in use. */
export function inferFromSyntax(
  roots: Node[],
  candidates: readonly ContextName[],
  functions: Functions,
): ContextName | undefined {
  const nodes = roots.flatMap(descendants);
  const needed = nodes.flatMap((node) => contextNeededBy(node, candidates, functions) ?? []);
  return candidates.findLast((candidate) => needed.includes(candidate));
}

function contextNeededBy(
  node: Node,
  candidates: readonly ContextName[],
  functions: Functions,
): ContextName | undefined {
  if (node.kind === 'symbol' && Object.hasOwn(functions, node.name) && node.name === node.name.toUpperCase()) {
    warnRefused(`it takes ${node.name} for an enum when it infers the context; put the line in a group with "context"`);
  }
  if (node.kind === 'symbol') return candidates.find((candidate) => enumsOf(candidate).has(node.name));
  if (node.kind === 'call') return functions[node.name]?.context;
  if (node.kind !== 'path') return undefined;
  if (node.fields[0] === REQUEST_PREFIX) return candidates[0];
  const written = node.fields.join('.');
  const prefix = prefixOf(node);
  const context = prefix && candidates.find((candidate) => lineageOf(candidate).includes(prefix));
  if (context) return context;
  const choices = candidates.join(', ');
  if (prefix) return fail(`${written} can not be used here, where the contexts are ${choices}`);
  return fail(`${written} needs its context in front (one of ${choices}), unless "context" is set`);
}
