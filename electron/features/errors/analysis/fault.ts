/** What went wrong, apart from when and in which record. Records that say the same share one `Fault`. */
import QuickLRU from 'quick-lru';
import type { IsInProject } from '../../../formats/log-text/own-frames';
import { placeOf } from '../../../formats/log-text/stack-frame';
import type { StackFrame } from '../../../formats/log-text/stack-trace';
import { firstLine, shortType } from './error-text';
import { PANIC, stackFacts } from './stack-facts';
import type { StackFacts } from './stack-facts';

export interface Fault {
  type: string;
  message: string;
  /** The opening of the message, on which the records of one exception agree. */
  gist: string;
  /** Without their packages. Node's SDK gives an error's code as its type, where the stack gives its class. */
  typeNames: string[];
  frame?: { name: string; location: string };
  /** The frame's function and file, without what an edit or a build changes. Empty without a frame. */
  place: string;
  caughtAt: string;
  /** A span failed and gave no reason, so `message` is its name. */
  isUnexplained: boolean;
}

export interface ExceptionText {
  type: string;
  message: string;
  stack: string;
}

const LONGEST_MESSAGE = 1000;
const LONGEST_TYPE = 200;
const GIST_LENGTH = 120;
/** A shorter message may be part of any other text. */
const SHORTEST_DISTINCT_MESSAGE = 12;

/** Frameworks have many files of these names, which only their folders tell apart. */
const COMMON_FILE = /^(?:index|__init__|mod|route|page|views|models)\./;
const BUNDLE_HASH = /[-.](?=[\w-]*\d)[\w-]{8,}(?=\.m?js$)/;

const cut = (text: string, longest: number): string =>
  text.length > longest ? `${text.slice(0, longest).toWellFormed()}…` : text;

function fileOf(location: string): string {
  const path = placeOf(location).file.replace(/^\w+:\/\/[^/]*|\?.*/g, '');
  const [file = '', folder = ''] = path.split(/[\\/]/).reverse();
  const plain = file.replace(BUNDLE_HASH, '');
  return COMMON_FILE.test(plain) ? `${folder}/${plain}` : plain;
}

/** Go and PHP print the arguments. */
const withoutArguments = (name: string): string => name.replace(/\([^()]*\)$/, '');

/** Compilers number lambdas and state machines, and Rust adds a hash. */
function functionOf(name: string): string {
  return withoutArguments(name).replace(/^async |::h[0-9a-f]{16}$|(?<=\$|__|\.func|DisplayClass)[\d_]+/g, '');
}

const stablePlace = ({ name, location }: StackFrame): string => `${functionOf(name)} ${fileOf(location)}`;

function faultOf(type: string, message: string, { headline, frame, caughtAt }: StackFacts): Fault {
  const types = [type, headline?.type ?? ''].filter((name) => name !== '' && name !== PANIC);
  return {
    type: cut(type, LONGEST_TYPE),
    message: cut(message, LONGEST_MESSAGE),
    gist: firstLine(message).slice(0, GIST_LENGTH),
    typeNames: types.map((name) => shortType(name.slice(-LONGEST_TYPE))),
    frame: frame && { name: withoutArguments(frame.name), location: frame.location },
    place: frame ? stablePlace(frame) : '',
    caughtAt,
    isUnexplained: false,
  };
}

const NO_STACK: StackFacts = { caughtAt: '' };

/** Reads each distinct stack once, and keeps none for long. */
export class Faults {
  private readonly stacks = new QuickLRU<string, StackFacts>({ maxSize: 500 });
  private readonly known = new Map<string, Fault>();

  constructor(private readonly isInProject: IsInProject) {}

  /** `fallback` is the message where neither the attributes nor the stack name the exception. */
  ofException({ type, message, stack }: ExceptionText, fallback: string): Fault {
    const facts = stack === '' ? NO_STACK : this.factsOf(stack, message);
    const { headline, frame, caughtAt } = facts;
    const name = type || (headline?.type ?? '');
    const text = message || (headline?.message ?? (name ? '' : firstLine(fallback)));
    const id = JSON.stringify([
      name,
      cut(text, LONGEST_MESSAGE),
      headline?.type,
      frame?.name,
      frame?.location,
      caughtAt,
    ]);
    // The copy lets go of the stack, which its substrings would keep in memory.
    return this.shared(id, () => structuredClone(faultOf(name, text, facts)));
  }

  ofFailedSpan(type: string, statusMessage: string, name: string): Fault {
    return this.shared(`${type}\0${statusMessage}\0${statusMessage ? '' : name}`, () => ({
      ...faultOf(type, statusMessage || name, NO_STACK),
      isUnexplained: statusMessage === '',
    }));
  }

  private shared(id: string, make: () => Fault): Fault {
    let fault = this.known.get(id);
    if (!fault) this.known.set(id, (fault = make()));
    return fault;
  }

  /** Stacks often differ only in an id in their message. */
  private factsOf(stack: string, message: string): StackFacts {
    const id = message.length < SHORTEST_DISTINCT_MESSAGE ? stack : stack.replaceAll(`: ${message}`, ': \0');
    let facts = this.stacks.get(id);
    if (!facts) this.stacks.set(id, (facts = stackFacts(stack, this.isInProject)));
    return facts;
  }
}

const sharesType = (a: Fault, b: Fault): boolean => a.typeNames.some((name) => b.typeNames.includes(name));

/** Whether two records may tell of one throw. What either leaves out is no difference. */
export function isSameException(a: Fault, b: Fault): boolean {
  if (a.gist !== b.gist || (a.place && b.place && a.place !== b.place)) return false;
  return a.typeNames.length === 0 || b.typeNames.length === 0 || sharesType(a, b);
}

/** Whether a failed span gives this exception as its reason, or the exception quotes the span's code or message. */
export function mentions(failure: Fault, exception: Fault): boolean {
  if (sharesType(failure, exception)) return true;
  const code = /^(?:HTTP |gRPC )?(\w*\d\w*)$/.exec(failure.type)?.[1];
  if (code && `${exception.type} ${exception.gist}`.split(/\W+/).includes(code)) return true;
  const words = [exception.gist, ...exception.typeNames.filter((name) => name !== 'Error')];
  if (failure.isUnexplained) return false;
  const isQuoted = failure.gist.length >= SHORTEST_DISTINCT_MESSAGE && exception.message.includes(failure.gist);
  return isQuoted || words.some((word) => word !== '' && failure.message.includes(word));
}
