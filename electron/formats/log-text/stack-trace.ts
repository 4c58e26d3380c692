/** Reads the stack traces of JavaScript, the JVM, .NET, Python, Go, Rust, Ruby and PHP. No line is lost. */

import { stripTerminalCodes } from './terminal-codes';

export interface StackFrame {
  type: 'frame';
  name: string;
  location: string;
  /** The line of source, where the language prints it. */
  source?: string;
  /** In the runtime or a dependency, going by its path or package. */
  isLibrary: boolean;
}

export type StackLine = StackFrame | { type: 'text'; text: string };

/** A longer line is no frame, which also bounds the patterns' work. */
const LONGEST_FRAME = 1000;

const FRAME_PATTERNS = [
  /^\s+at (?<name>.+\)) in (?<location>.+:line \d+)$/, // .NET
  /^\s+at (?<name>.+?) \((?<location>.+)\)(?: \{)?$/, // V8, which opens a brace before an error's cause
  /^\s+at (?<name>[^\s(]+)\((?<location>[^()]+:\d+|\w+\.(?:java|kt|scala)|Native Method|Unknown Source)\).*$/, // JVM
  /^\s+at (?:async )?(?<location>.+:\d+(?::\d+)?)(?: \{)?$/, // V8, with no name
  /^\s+at (?<name>.+\))$/, // .NET, with no symbols
  /^(?<name>[^\s@]*)@(?<location>\S+:\d+:\d+)$/, // Firefox, Safari
  /^\s+File "(?<location>.+)", line (?<line>\d+)(?:, in (?<name>.+))?$/, // Python
  /^\s*(?:from )?(?<location>\S+:\d+):in [`'](?<name>[^']+)'$/, // Ruby
  /^#\d+ (?<location>.+)\((?<line>\d+)\): (?<name>.+)$/, // PHP
];

/** Go and Rust print a frame's name on one line, and its place on the next. */
const PLACE_BELOW = /^\s+(?:at )?(\S+\.(?:go|s|rs):\d+(?::\d+)?)(?: \+0x[0-9a-f]+)?$/;

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));

const LIBRARY_PLACE = anyOf(
  /node_modules|^node:|^internal\/.+\.js:|^(?:<anonymous>|native)$/,
  /(?:site|dist)-packages|lib(?:64)?[\\/]python|[Pp]ython[\d.]*\\[Ll]ib\\|^<frozen /,
  /\/pkg\/mod\/|@v\d[^/]*\/.+\.go:|\/local\/go\/src\/|\/lib\/go(?:lang|-[\d.]+)?\/src\/|\/go\/?\d[^/]*\/(?:[^/]+\/)?src\//,
  /\/gems\/|\/vendor\/|\.cargo\/|^\/rustc\//,
);

/** A JVM frame may begin with its class loader and module. Spring's sample apps are apps. */
const LIBRARY_NAME = anyOf(
  /^(?:[\w.@-]*\/){0,2}(?:javax?|jakarta|jdk|sun|kotlinx?|scala|reactor|okhttp3|feign|ch\.qos|net\.bytebuddy)\./,
  /^(?:[\w.@-]*\/){0,2}org\.(?:springframework(?!\.samples)|apache|eclipse|hibernate|h2|postgresql|junit|jboss|glassfish)\./,
  /^(?:[\w.@-]*\/){0,2}io\.(?:netty|grpc|opentelemetry|micrometer|micronaut|quarkus|vertx|undertow|ktor|lettuce)\./,
  /^(?:[\w.@-]*\/){0,2}com\.(?:sun|zaxxer|fasterxml|mysql|mongodb|google\.(?:common|gson|protobuf))\./,
  /^(?:System|Microsoft|Grpc|Npgsql|Newtonsoft|Polly|Serilog|OpenTelemetry|Swashbuckle|MediatR|Dapper|StackExchange)\./,
  /^(?:created by )?(?:runtime(?:\/\w+)?|net\/http|database\/sql|reflect|testing)\.[\w(]|^panic\(/,
);

function frame(name: string, location: string): StackFrame {
  return { type: 'frame', name, location, isLibrary: LIBRARY_PLACE.test(location) || LIBRARY_NAME.test(name) };
}

function frameIn(text: string): StackFrame | undefined {
  for (const pattern of FRAME_PATTERNS) {
    const parts = pattern.exec(text)?.groups;
    if (parts) return frame(parts.name ?? '', [parts.location, parts.line].filter(Boolean).join(':'));
  }
  return undefined;
}

function linesOf(stack: string): string[] {
  const plain = stripTerminalCodes(stack);
  // Python draws a bar before each line of an exception group.
  const unbarred = plain.includes('Exception Group Traceback') ? plain.replace(/^ +\| ?/gm, '') : plain;
  return unbarred.split(/\r?\n/).filter((line) => line.trim() !== '');
}

export function parseStackTrace(stack: string): StackLine[] {
  const lines: StackLine[] = [];
  let sourceOf: StackFrame | undefined;
  for (const text of linesOf(stack)) {
    const candidate = text.length > LONGEST_FRAME ? '' : text.trimEnd();
    const previous = lines.at(-1);
    const place = PLACE_BELOW.exec(candidate)?.[1];
    const found = frameIn(candidate);
    if (place && previous?.type === 'text') {
      lines[lines.length - 1] = frame(previous.text.replace(/^\s*\d+: /, ''), place);
    } else if (found) {
      lines.push(found);
      sourceOf = /^\s+File "/.test(text) ? found : undefined;
    } else if (sourceOf && sourceOf === previous && text.startsWith('    ')) {
      sourceOf.source = [sourceOf.source, text.slice(4)].filter(Boolean).join('\n');
    } else {
      lines.push({ type: 'text', text });
    }
  }
  return lines;
}

/** Whether a text, such as a log's body, holds a stack trace. */
export function hasStackTrace(text: string): boolean {
  return text.includes('\n') && parseStackTrace(text).some(({ type }) => type === 'frame');
}

/** .NET prints this at each `await`, where it would break up a run of library frames. */
const RETHROWN = /^\s*--- End of stack trace from previous location/;
const LEAST_FOLDED = 3;

export interface StackRun {
  lines: StackLine[];
  /** How many library frames the run holds, if they are worth folding away. Else 0. */
  foldable: number;
}

/** Runs of library frames, and what lies between them. */
export function stackRuns(stack: string): StackRun[] {
  const runs: { isLibrary: boolean; lines: StackLine[] }[] = [];
  for (const line of parseStackTrace(stack)) {
    const run = runs.at(-1);
    const isLibrary = line.type === 'frame' ? line.isLibrary : run?.isLibrary === true && RETHROWN.test(line.text);
    if (run?.isLibrary === isLibrary) run.lines.push(line);
    else runs.push({ isLibrary, lines: [line] });
  }
  return runs.map(({ isLibrary, lines }) => {
    const frames = lines.filter(({ type }) => type === 'frame').length;
    return { lines, foldable: isLibrary && frames >= LEAST_FOLDED ? frames : 0 };
  });
}
