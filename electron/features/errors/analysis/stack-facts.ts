/** What a stack trace says of its exception: its type and message, and where in the app it was thrown. */
import type { IsInProject } from '../../../formats/log-text/own-frames';
import { isFrame, parseStackTrace } from '../../../formats/log-text/stack-trace';
import type { StackFrame, StackLine } from '../../../formats/log-text/stack-trace';

export interface Headline {
  type: string;
  message: string;
}

export interface StackFacts {
  headline?: Headline;
  /** The innermost frame that is not a library's. */
  frame?: StackFrame;
  /** Python's traceback reaches only as far out as the handler, so this tells two handlers of one exception apart. */
  caughtAt: string;
}

/** Go and Rust print this in place of a type. */
export const PANIC = 'panic';

const LONGEST_HEADLINE = 2000;
const TYPE = String.raw`(?<type>[\w.$\\]*(?:Error|Exception|Throwable)(?:\$\w+)?)`;
/** Node puts a code after the type, and .NET a number. */
const MESSAGE = String.raw`(?: \[\w+\]| \(\w+\))?(?::\s*(?<message>.*)|$)`;
const ANY_TYPE = /^(?<type>[A-Za-z_][\w.$<>]*)(?::\s+(?<message>.*)|:?$)/;

/** The surest first, since a log's own words may stand above the stack and quote the exception. */
const HEADLINES = [
  /^(?:PHP )?Fatal error: +Uncaught (?<type>[\w\\]+)(?:: (?<message>.*))? in \S+:\d+$/,
  new RegExp(String.raw`^(?:Exception in thread ".*?" |Unhandled exception\. |Uncaught )?${TYPE}${MESSAGE}`),
  /^(?:panic: |fatal error: |.*http: panic serving \S+ )(?<message>.*?)(?: \[recovered.*\])?$/,
  new RegExp(String.raw`\s${TYPE}${MESSAGE}`),
];

/** Ruby prints the innermost frame, the message and the type on one line. */
const RUBY_OPENING = /^(\S+:\d+:in [`'][^'\n]+'): (.*) \(([A-Z][\w:]*)\)$/m;
const RUST_OPENING = /^thread '.*' .*panicked at /;

const isOwn = ({ isLibrary }: StackFrame): boolean => !isLibrary;
const textsOf = (lines: StackLine[]): string[] =>
  lines.flatMap((line) => (isFrame(line) ? [] : line.text.trim().slice(0, LONGEST_HEADLINE)));

function headlineIn(text: string | undefined, pattern: RegExp): Headline | undefined {
  const parts = pattern.exec(text ?? '')?.groups;
  // .NET goes on with the inner exception.
  return parts && { type: parts.type ?? PANIC, message: parts.message?.split(' ---> ')[0] ?? '' };
}

function headlineAbove(texts: string[]): Headline | undefined {
  const rust = texts.findIndex((text) => RUST_OPENING.test(text));
  if (rust !== -1) return { type: PANIC, message: texts[rust + 1] ?? '' };
  for (const pattern of HEADLINES) {
    for (const text of texts) {
      const headline = headlineIn(text, pattern);
      if (headline) return headline;
    }
  }
  const last = texts.at(-1) ?? '';
  return /: |\w\.[A-Z]/.test(last) && !/^[A-Z]+:/.test(last) ? headlineIn(last, ANY_TYPE) : undefined;
}

/** Python prints causes first and the innermost frame last, and a group of exceptions before its members. */
function tracebackFacts(lines: StackLine[]): StackFacts {
  const opens = (words: string) => (line: StackLine) => !isFrame(line) && line.text.includes(words);
  const group = lines.findIndex(opens('Exception Group Traceback'));
  const rest = lines.slice(1 + (group === -1 ? lines.findLastIndex(opens('Traceback (most recent')) : group));
  const firstFrame = rest.findIndex(isFrame);
  const end = rest.findIndex((line, index) => index > firstFrame && !isFrame(line) && /^\S/.test(line.text));
  const frames = (end === -1 ? rest : rest.slice(0, end)).filter(isFrame);
  return {
    headline: end === -1 ? undefined : headlineIn(textsOf(rest.slice(end, end + 1))[0], ANY_TYPE),
    frame: frames.findLast(isOwn) ?? lines.filter(isFrame).findLast(isOwn),
    caughtAt: frames[0]?.location ?? '',
  };
}

export function stackFacts(stack: string, isInProject: IsInProject): StackFacts {
  const ruby = stack.includes(':in ') ? RUBY_OPENING.exec(stack) : null;
  const lines = parseStackTrace(ruby ? stack.replace(RUBY_OPENING, '$1') : stack, isInProject);
  if (/^[ |]+File ".+", line \d/m.test(stack) || stack.includes('Traceback (most recent')) return tracebackFacts(lines);
  const firstFrame = lines.findIndex(isFrame);
  return {
    headline: ruby
      ? { type: ruby[3] ?? '', message: ruby[2] ?? '' }
      : headlineAbove(textsOf(firstFrame === -1 ? lines : lines.slice(0, firstFrame))),
    frame: lines.filter(isFrame).find(isOwn),
    caughtAt: '',
  };
}
