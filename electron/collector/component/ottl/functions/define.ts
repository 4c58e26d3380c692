/** A function is a list of parameters, each of which checks and converts its argument, and a body. */
import type { ValueMap } from '../../../../otlp/model';
import { messageOf } from '../../../../shared/errors';
import { compileRegex, type Regex } from '../../matching/regex';
import { NO_TARGET, type ContextName, type Target } from '../contexts';
import { fail, TypeMismatch } from '../error';
import type { Getter, Place } from '../paths/resolve';
import { isConstant, type Node } from '../syntax/ast';
import * as values from '../values';
import type { OttlValue } from '../values';
import { warnAlwaysFails, warnRefused } from '../warnings';

/** What a parameter may ask of the compiler. */
export interface Binder {
  /** A constant is converted at once, so that a bad one is an error in the config. */
  value<T>(node: Node, convert: (value: OttlValue) => T): Getter<T>;
  /** Reads once, now, if all the nodes are constants. */
  once<T>(nodes: Node[], get: Getter<T>): Getter<T>;
  place(node: Node): Place;
  /** A converter that is passed by name. */
  converter(node: Node): (target: Target, input: string) => OttlValue;
}

export interface Parameter<T> {
  name: string;
  bind(node: Node, binder: Binder): Getter<T>;
  /** Makes the parameter optional. */
  absent?: Getter<T>;
  /** Whether it takes nothing but a string. */
  isText?: boolean;
}

export interface OttlFunction {
  parameters: readonly Parameter<unknown>[];
  /** Gets the arguments, and then the target. */
  run: (...args: unknown[]) => OttlValue | void;
  /** Folds all arguments but the first into one, which `run` gets in their place. Runs once if they are constants. */
  prepare?: (...settings: unknown[]) => unknown;
  /** The one context that offers it, if not all do. */
  context?: ContextName;
  /** Whether it came after the reference version. */
  isTooNew?: boolean;
  /** Gives the warnings that concern the call as a whole. Gets the arguments by name. */
  review?: (args: ReadonlyMap<string, Node>) => void;
}

export type Functions = Readonly<Record<string, OttlFunction>>;

type Arguments<P> = { -readonly [I in keyof P]: P[I] extends Parameter<infer T> ? T : never };

export function define<const P extends readonly Parameter<unknown>[]>(
  parameters: P,
  run: (...args: [...Arguments<P>, Target]) => OttlValue | void,
): OttlFunction {
  return { parameters, run: run as OttlFunction['run'] };
}

/** For a function whose settings are costly to read, or can only be checked together. */
export function definePrepared<Subject, const P extends readonly Parameter<unknown>[], Prepared>(
  subject: Parameter<Subject>,
  settings: P,
  prepare: (...settings: Arguments<P>) => Prepared,
  run: (subject: Subject, prepared: Prepared) => OttlValue | void,
): OttlFunction {
  return {
    parameters: [subject, ...settings],
    prepare: prepare as OttlFunction['prepare'],
    run: run as OttlFunction['run'],
  };
}

export function onlyIn(context: ContextName, functions: Functions): Functions {
  return Object.fromEntries(Object.entries(functions).map(([name, definition]) => [name, { ...definition, context }]));
}

export function parameter<T>(convert: (value: OttlValue) => T): (name: string) => Parameter<T> {
  return (name) => ({ name, bind: (node, binder) => binder.value(node, convert) });
}

export function optional<T>(required: Parameter<T>): Parameter<T | undefined>;
export function optional<T>(required: Parameter<T>, fallback: NoInfer<T>): Parameter<T>;
export function optional<T>(required: Parameter<T>, fallback?: T): Parameter<T | undefined> {
  return { ...required, absent: () => fallback };
}

/** Lets `review` see the argument, to warn of it. */
export function reviewed<T>(inner: Parameter<T>, review: (node: Node) => void): Parameter<T> {
  return {
    ...inner,
    bind(node, binder) {
      review(node);
      return inner.bind(node, binder);
    },
  };
}

/** The Collector takes no path or converter here. */
export function writtenOut<T>(inner: Parameter<T>): Parameter<T> {
  return reviewed(inner, (node) => {
    if (!isConstant(node)) warnRefused(`${inner.name} must be written out, not read or worked out`);
  });
}

/** The Collector wants a list in square brackets here, though its items may be anything. */
export function bracketed<T>(inner: Parameter<T>): Parameter<T> {
  return reviewed(inner, (node) => {
    if (node.kind !== 'list') warnRefused(`${inner.name} must be a list in square brackets`);
  });
}

/** For a constant that works here, and of which `objection` may say why the Collector refuses it. */
export function refusing<T>(inner: Parameter<T>, objection: (value: T) => string | false | undefined): Parameter<T> {
  return {
    ...inner,
    bind(node, binder) {
      const get = inner.bind(node, binder);
      const reason = isConstant(node) && objection(get(NO_TARGET));
      if (reason) warnRefused(reason);
      return get;
    },
  };
}

/** The Collector checks a constant's type at the start, but its value only when an item comes. */
export function checkedLate<T>(inner: Parameter<T>): Parameter<T> {
  return {
    ...inner,
    bind(node, binder) {
      try {
        return inner.bind(node, binder);
      } catch (error) {
        if (!isConstant(node) || node.kind === 'symbol' || (error instanceof TypeMismatch && node.kind !== 'map'))
          throw error;
        const reason = `${inner.name}: ${messageOf(error)}`;
        warnAlwaysFails(reason);
        return () => fail(reason);
      }
    },
  };
}

type Maker<T> = (name: string) => Parameter<T>;

const fixed =
  <T>(make: Maker<T>): Maker<T> =>
  (name) =>
    writtenOut(make(name));

export const anything = parameter((value) => value);
export const text: Maker<string> = (name) => ({ ...parameter(values.asString)(name), isText: true });
export const fixedText = fixed(text);
export const textLike = parameter(values.toText);
export const texts = parameter((value) => values.asList(value).map(values.asString));
export const fixedTexts = fixed(texts);
export const int = parameter(values.asInt);
export const number = parameter(values.asNumber);
export const bool = fixed(parameter(values.asBool));
export const map = parameter(values.asMap);
export const list = parameter(values.asList);

/** Written out, with a decimal point in each number. */
export function doubles<T>(inner: Parameter<T>): Parameter<T> {
  return reviewed(writtenOut(inner), (node) => {
    for (const each of node.kind === 'list' ? node.items : [node]) {
      if (each.kind !== 'literal') continue;
      if (typeof each.value === 'bigint') warnRefused(`${inner.name} takes doubles; write ${each.value}.0`);
      else if (Number(each.value) < 0) warnRefused(`${inner.name} takes no minus sign`);
    }
  });
}

export const nonEmptyText = parameter((value) => values.asString(value) || fail('expected a string that is not empty'));

export const count = parameter((value) => {
  const size = Number(values.asInt(value));
  return size >= 0 ? size : fail('expected an int that is not negative');
});

export function oneOf<const Option extends string>(name: string, options: readonly Option[]): Parameter<Option> {
  const pick = (value: OttlValue): Option =>
    options.find((option) => option === values.asString(value)) ?? fail(`expected one of "${options.join('", "')}"`);
  return parameter(pick)(name);
}

export function choice<const Option extends string>(name: string, options: readonly Option[]): Parameter<Option> {
  return writtenOut(oneOf(name, options));
}

/** For `review`: the value of an argument that is a literal. */
export const literalOf = (node: Node | undefined): OttlValue | undefined =>
  node?.kind === 'literal' ? node.value : undefined;

export function asRegex(value: OttlValue): Regex {
  return compileRegex(values.asString(value));
}

export const regex = parameter(asRegex);

/** A field of the item at hand. */
export interface Slot {
  get(): OttlValue;
  set(value: OttlValue): void;
}

function readOnly(): () => never {
  const reason = 'this path can only be read';
  warnAlwaysFails(reason);
  return () => fail(reason);
}

export function slot(name: string): Parameter<Slot> {
  return {
    name,
    bind(node, binder) {
      const { get, set = readOnly() } = binder.place(node);
      return (target) => ({ get: () => get(target), set: (value) => set(target, value) });
    },
  };
}

/** A map in the item at hand, to be changed in place. */
export function editableMap(name: string): Parameter<ValueMap> {
  return {
    name,
    bind(node, binder) {
      const slotIn = slot(name).bind(node, binder);
      return (target) => values.asMap(slotIn(target).get());
    },
  };
}
