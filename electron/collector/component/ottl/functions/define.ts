/** A function is a list of parameters, each of which checks and converts its argument, and a body. */
import type { ValueMap } from '../../../../otlp/model';
import { compileRegex, type Regex } from '../../matching/regex';
import type { ContextName, Target } from '../contexts';
import { fail } from '../error';
import type { Getter, Place } from '../paths/resolve';
import type { Node } from '../syntax/ast';
import * as values from '../values';
import type { OttlValue } from '../values';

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
}

export interface OttlFunction {
  parameters: readonly Parameter<unknown>[];
  /** Gets the arguments, and then the target. */
  run: (...args: unknown[]) => OttlValue | void;
  /** Folds all arguments but the first into one, which `run` gets in their place. Runs once if they are constants. */
  prepare?: (...settings: unknown[]) => unknown;
  /** The one context that offers it, if not all do. */
  context?: ContextName;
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

export const anything = parameter((value) => value);
export const text = parameter(values.asString);
export const textLike = parameter(values.toText);
export const texts = parameter((value) => values.asList(value).map(values.asString));
export const int = parameter(values.asInt);
export const double = parameter(values.asNumber);
export const bool = parameter(values.asBool);
export const map = parameter(values.asMap);
export const list = parameter(values.asList);

export const nonEmptyText = parameter((value) => values.asString(value) || fail('expected a string that is not empty'));

export const count = parameter((value) => {
  const number = Number(values.asInt(value));
  return number >= 0 ? number : fail('expected an int that is not negative');
});

export function choice<const Option extends string>(name: string, options: readonly Option[]): Parameter<Option> {
  const pick = (value: OttlValue): Option =>
    options.find((option) => option === value) ?? fail(`expected one of "${options.join('", "')}"`);
  return parameter(pick)(name);
}

export function asRegex(value: OttlValue): Regex {
  return compileRegex(values.asString(value));
}

export const regex = parameter(asRegex);

/** A field of the item at hand. */
export interface Slot {
  get(): OttlValue;
  set(value: OttlValue): void;
}

export function slot(name: string): Parameter<Slot> {
  return {
    name,
    bind(node, binder) {
      const { get, set = fail('this path can only be read') } = binder.place(node);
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
