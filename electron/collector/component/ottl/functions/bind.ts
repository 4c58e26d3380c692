import { messageOf } from '../../../../shared/errors';
import { fail, failUnknown } from '../error';
import type { Getter } from '../paths/resolve';
import type { Argument, Node } from '../syntax/ast';
import { warn } from '../warnings';
import { toCamelCase } from './cases';
import type { Binder, OttlFunction } from './define';

/** Matches positional and named arguments to the function's parameters, and gives the call. */
export function bindCall(name: string, definition: OttlFunction, args: Argument[], binder: Binder): Getter {
  const nodes = matchArguments(name, definition, args);
  const { parameters, prepare, run } = definition;
  const getters = parameters.map((parameter) => {
    const node = nodes.get(parameter.name);
    if (!node) return parameter.absent ?? fail(`${signature(name, definition)} lacks its argument ${parameter.name}`);
    return blaming(`${parameter.name} of ${name}`, () => parameter.bind(node, binder));
  });
  definition.review?.(nodes);
  if (prepare) {
    const settings = getters.splice(1);
    const given = parameters.slice(1).flatMap((parameter) => nodes.get(parameter.name) ?? []);
    getters.push(blaming(name, () => binder.once(given, (target) => prepare(...settings.map((get) => get(target))))));
  }
  return (target) => {
    const values = getters.map((get) => get(target));
    values.push(target);
    return run(...values) ?? null;
  };
}

function blaming<T>(culprit: string, bind: () => T): T {
  try {
    return bind();
  } catch (error) {
    return fail(`${culprit}: ${messageOf(error)}`);
  }
}

function matchArguments(name: string, definition: OttlFunction, args: Argument[]): Map<string, Node> {
  const names = definition.parameters.map((parameter) => parameter.name);
  const nodes = new Map<string, Node>();
  args.forEach((argument, index) => {
    if (!argument.name && args[index - 1]?.name) fail(`in ${name}, an argument with no name follows a named one`);
    const { name: written } = argument;
    const key =
      written === undefined
        ? (names[index] ?? fail(`too many arguments for ${signature(name, definition)}`))
        : (names.find((each) => toCamelCase(each) === toCamelCase(written)) ??
          failUnknown(`argument of ${name}`, written, names));
    if (nodes.has(key)) warn(`${name} is given ${key} twice, and the last counts`);
    nodes.set(key, argument.value);
  });
  return nodes;
}

export function signature(name: string, { parameters }: OttlFunction): string {
  return `${name}(${parameters.map((parameter) => parameter.name + (parameter.absent ? '?' : '')).join(', ')})`;
}
