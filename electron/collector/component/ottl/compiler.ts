/** Turns syntax into closures, so that no name is looked up while telemetry flows. */
import { distinctAttributes } from '../../../otlp/attributes';
import { NO_TARGET, type ContextName, type Target } from './contexts';
import { enumsOf } from './enums';
import { fail, failUnknown } from './error';
import { bindCall } from './functions/bind';
import type { Binder, Functions, OttlFunction } from './functions/define';
import { readResultKeys } from './indexing';
import { calculate, COMPARISONS } from './operators';
import { resolvePath, type Getter, type Place } from './paths/resolve';
import { isConstant, isNumberLiteral, type CallNode, type MapEntry, type MathStep, type Node } from './syntax/ast';
import { asBool, asString, toStored, type OttlValue } from './values';
import { warn, warnAlwaysFails, warnRefused, warnTooNew } from './warnings';

const isEditorName = (name: string): boolean => /^[a-z]/.test(name);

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
        // The Collector works this out beforehand, so that the other operands can not fail.
        const decisive = node.kind === 'or';
        if (node.operands.some((each) => each.kind === 'literal' && each.value === decisive)) return () => decisive;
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
          return this.value(node.kind === 'literal' ? { ...node, isBracketed: false } : node, asBool);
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
    return resolvePath(node, this.context, this.keys(node.keys));
  }

  converter(node: Node): (target: Target, input: string) => OttlValue {
    if (node.kind !== 'symbol') fail('expected the name of a converter, such as SHA256');
    const definition = this.lookUp(node.name);
    if (definition.parameters.length !== 1) {
      const reason = `${node.name} does not take exactly one argument`;
      warnAlwaysFails(reason);
      return () => fail(reason);
    }
    if (!definition.parameters[0]?.isText) warn(`the Collector panics when it calls ${node.name} with a match`);
    let input = '';
    const binder: Binder = {
      value: (_, convert) => () => convert(input),
      once: (_, get) => get,
      place: (path) => this.place(path),
      converter: (name) => this.converter(name),
    };
    const call = bindCall(node.name, definition, [{ name: undefined, value: node }], binder);
    return (target, text) => {
      input = text;
      return call(target);
    };
  }

  expression(node: Node): Getter {
    if ('isBracketed' in node && node.isBracketed && !isNumberLiteral(node)) {
      warnRefused('only arithmetic and conditions can stand in round brackets');
    }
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
        warnRefused('a condition is not a value; use it after "where"');
        return this.condition(node);
    }
  }

  private expressions(nodes: Node[]): Getter[] {
    return nodes.map((node) => this.expression(node));
  }

  private keys(nodes: Node[]): Getter[] {
    for (const node of nodes) {
      if (
        node.kind === 'math' &&
        node.first.kind === 'literal' &&
        typeof node.first.value === 'bigint' &&
        node.first.value >= 0n
      ) {
        warnRefused('arithmetic in an index can not start with an int');
      } else if (
        isConstant(node) &&
        !isNumberLiteral(node) &&
        !(node.kind === 'literal' && typeof node.value === 'string')
      ) {
        warnRefused('an index is a string, an int, a path or a converter');
      }
    }
    return this.expressions(nodes);
  }

  private conversion({ name, args, keys }: CallNode): Getter {
    if (isEditorName(name)) {
      const converters = Object.keys(this.functions).filter((known) => !isEditorName(known));
      if (!Object.hasOwn(this.functions, name)) failUnknown('converter', name, converters);
      fail(`${name} is an editor, which can only start a statement`);
    }
    const call = bindCall(name, this.lookUp(name), args, this);
    if (keys.length === 0) return call;
    const getKeys = this.keys(keys);
    const keysFor = (target: Target): OttlValue[] => getKeys.map((key) => key(target));
    return (target) => readResultKeys(call(target), keysFor(target));
  }

  private map(entries: MapEntry[]): Getter {
    if (entries.some(({ key }) => key.kind !== 'literal')) warnTooNew('a path or a converter as the key of a map');
    const getters = entries.map(({ key, value }) => [this.value(key, asString), this.mapValue(value)] as const);
    return (target) => ({
      entries: distinctAttributes(
        getters.map(([key, value]) => ({ key: key(target), value: toStored(value(target)) })),
      ),
    });
  }

  /** As in the Collector, a map that is written out takes a list only if that is written out too. */
  private mapValue(node: Node): Getter {
    if (node.kind === 'list') return this.expression(node);
    return this.value(node, (value) => (Array.isArray(value) ? fail('a list can not be put into a map here') : value));
  }

  private math(first: Node, steps: MathStep[]): Getter {
    const operands = [first, ...steps.map(({ operand }) => operand)];
    if (operands.some((operand) => isConstant(operand) && !isNumberLiteral(operand))) {
      warnRefused('arithmetic takes numbers, paths and converters; join strings with Concat');
    }
    const start = this.expression(first);
    const getters = steps.map(({ operator, operand }) => ({ operator, get: this.expression(operand) }));
    return (target) => getters.reduce((sum, { operator, get }) => calculate(sum, operator, get(target)), start(target));
  }

  private lookUp(name: string): OttlFunction {
    const definition = Object.hasOwn(this.functions, name) ? this.functions[name] : undefined;
    if (!definition) return failUnknown('function', name, Object.keys(this.functions));
    if (definition.isTooNew) warnTooNew(name);
    const { context = this.context } = definition;
    return context === this.context ? definition : fail(`${name} needs the ${context} context, not ${this.context}`);
  }
}
