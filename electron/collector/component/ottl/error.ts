import { didYouMean } from '../../../shared/suggest';

/** A statement that can't be compiled, or that fails on an item. Never quotes telemetry, since it may be logged. */
export class OttlError extends Error {}

export class TypeMismatch extends OttlError {}

export function fail(message: string): never {
  throw new OttlError(message);
}

export function failUnknown(what: string, name: string, known: string[]): never {
  return fail(`unknown ${what} "${name}"${didYouMean(name, known)}`);
}
