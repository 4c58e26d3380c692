/** Turns syntax into closures, so that no name is looked up while telemetry flows. */
import { distinctAttributes } from '../../../otlp/attributes';
import { newResource } from '../../../otlp/create';
import type { ContextName, Target } from './contexts';
import { enumsOf } from './enums';
import { fail, failUnknown } from './error';
import { bindCall } from './functions/bind';
import type { Binder, Functions, OttlFunction } from './functions/define';
import { readKeys } from './indexing';
import { calculate, COMPARISONS } from './operators';
import { resolvePath, type Getter, type Place } from './paths/resolve';
import { descendants, type CallNode, type MapEntry, type MathStep, type Node } from './syntax/ast';
import { asBool, asString, toStored, type OttlValue } from './values';

const NO_TARGET: Target = { resource: newResource() };
const isEditorName = (name: string): boolean => /^[a-z]/.test(name);
const isConstant = (node: Node): boolean => descendants(node).every(({ kind }) => kind !== 'path' && kind !== 'call');

export class Compiler implements Binder {
  constructor(
    private readonly context: ContextName,
    private readonly functions: Functions,
  ) {}

  condition(node: Node): Getter<boolean> {
    switch (node.kind) {
      case 'and':
      case 'or': {
        const operands = node.operands.map((operand) => this.condition(operand));
        if (node.kind === 'and') return (target) => operands.every((operand) => operand(target));
        return (target) => operands.some((operand) => operand(target));
      }
      case 'not': {
        const operand = this.condition(node.operand);
        return (target) => !operand(target);
      }
      case 'comparison': {
        const [left, right] = [this.expression(node.left), this.expression(node.right)];
        const compare = COMPARISONS[node.operator];
        return (target) => compare(left(target), right(target));
      }
      default:
        if (node.kind === 'call' || (node.kind === 'literal' && typeof node.value === 'boolean')) {
          return this.value(node, asBool);
        }
        return fail('expected a condition: a comparison such as name == "x", or a converter such as IsMatch');
    }
  }

  editor({ name, args }: CallNode): Getter {
    return bindCall(name, this.lookUp(name), args, this);
  }

  value<T>(node: Node, convert: (value: OttlValue) => T): Getter<T> {
    const get = this.expression(node);
    return this.once([node], (target) => convert(get(target)));
  }

  once<T>(nodes: Node[], get: Getter<T>): Getter<T> {
    if (!nodes.every(isConstant)) return get;
    const constant = get(NO_TARGET);
    return () => constant;
  }

  place(node: Node): Place {
    if (node.kind !== 'path') fail('expected a path such as attributes["key"]');
    return resolvePath(node, this.context, this.expressions(node.keys));
  }

  converter(node: Node): (target: Target, input: string) => OttlValue {
    if (node.kind !== 'symbol') fail('expected the name of a converter, such as SHA256');
    let input = '';
    const binder: Binder = {
      value: (_, convert) => () => convert(input),
      once: (_, get) => get,
      place: (path) => this.place(path),
      converter: (name) => this.converter(name),
    };
    const call = bindCall(node.name, this.lookUp(node.name), [{ name: undefined, value: node }], binder);
    return (target, text) => {
      input = text;
      return call(target);
    };
  }

  expression(node: Node): Getter {
    switch (node.kind) {
      case 'literal':
        return () => node.value;
      case 'symbol': {
        const enums = enumsOf(this.context);
        const value = enums.get(node.name) ?? failUnknown(`${this.context} enum`, node.name, [...enums.keys()]);
        return () => value;
      }
      case 'path':
        return this.place(node).get;
      case 'call':
        return this.conversion(node);
      case 'list': {
        const items = this.expressions(node.items);
        return (target) => items.map((item) => item(target));
      }
      case 'map':
        return this.map(node.entries);
      case 'math':
        return this.math(node.first, node.steps);
      default:
        return this.condition(node);
    }
  }

  private expressions(nodes: Node[]): Getter[] {
    return nodes.map((node) => this.expression(node));
  }

  private conversion({ name, args, keys }: CallNode): Getter {
    if (isEditorName(name)) {
      const converters = Object.keys(this.functions).filter((known) => !isEditorName(known));
      if (!Object.hasOwn(this.functions, name)) failUnknown('converter', name, converters);
      fail(`${name} is an editor, which can only start a statement`);
    }
    const call = bindCall(name, this.lookUp(name), args, this);
    if (keys.length === 0) return call;
    const getKeys = this.expressions(keys);
    const keysFor = (target: Target): OttlValue[] => getKeys.map((key) => key(target));
    return (target) => readKeys(call(target), keysFor(target));
  }

  private map(entries: MapEntry[]): Getter {
    const getters = entries.map(({ key, value }) => [this.value(key, asString), this.expression(value)] as const);
    return (target) => ({
      entries: distinctAttributes(
        getters.map(([key, value]) => ({ key: key(target), value: toStored(value(target)) })),
      ),
    });
  }

  private math(first: Node, steps: MathStep[]): Getter {
    const start = this.expression(first);
    const getters = steps.map(({ operator, operand }) => ({ operator, get: this.expression(operand) }));
    return (target) => getters.reduce((sum, { operator, get }) => calculate(sum, operator, get(target)), start(target));
  }

  private lookUp(name: string): OttlFunction {
    const definition = Object.hasOwn(this.functions, name) ? this.functions[name] : undefined;
    if (!definition) return failUnknown('function', name, Object.keys(this.functions));
    const { context = this.context } = definition;
    return context === this.context ? definition : fail(`${name} needs the ${context} context, not ${this.context}`);
  }
}
