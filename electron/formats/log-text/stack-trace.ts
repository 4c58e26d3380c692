/** Reads the stack traces of JavaScript, the JVM, .NET, Python, Go, Rust, Ruby and PHP. No line is lost. */

import { libraryFrames } from './own-frames';
import type { IsInProject } from './own-frames';
import type { Frame } from './stack-frame';
import { stripTerminalCodes } from './terminal-codes';

export interface StackFrame extends Frame {
  type: 'frame';
  /** In the runtime or a dependency, and so not the app's own. */
  isLibrary: boolean;
}

export type StackLine = StackFrame | { type: 'text'; text: string };

/** A longer line is no frame, which also bounds the patterns' work. */
const LONGEST_FRAME = 1000;

const FRAME_PATTERNS = [
  /^\s+at (?<name>.+\)) in (?<location>.+:line \d+)$/, // .NET
  /^\s+at (?<name>.+?) \((?<location>.+)\)(?: \{)?$/, // V8, which opens a brace before an error's cause
  /^\s+at (?<name>[^\s(]+)\((?<location>[^()]+:\d+|\w+\.(?:java|kt|scala)|Native Method|Unknown Source|<generated>)\).*$/, // JVM
  /^\s+at (?:async )?(?<location>.+:\d+(?::\d+)?)(?: \{)?$/, // V8, with no name
  /^\s+at (?<name>.+\))$/, // .NET, with no symbols
  /^(?<name>[^\s@]*)@(?<location>\S+:\d+:\d+)$/, // Firefox, Safari
  /^\s+File "(?<location>.+)", line (?<line>\d+)(?:, in (?<name>.+))?$/, // Python
  /^\s*(?:from )?(?<location>\S+:\d+):in [`'](?<name>[^']+)'$/, // Ruby
  /^#\d+ (?<location>.+)\((?<line>\d+)\): (?<name>.+)$/, // PHP
];

/** Go and Rust print a frame's name on one line, and its place on the next. */
const PLACE_BELOW = /^\s+(?:at )?(\S+\.(?:go|s|rs):\d+(?::\d+)?)(?: \+0x[0-9a-f]+)?$/;

const frame = (name: string, location: string): StackFrame => ({ type: 'frame', name, location, isLibrary: false });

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

function readLines(stack: string): StackLine[] {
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

export const isFrame = (line: StackLine): line is StackFrame => line.type === 'frame';

export function parseStackTrace(stack: string, isInProject?: IsInProject): StackLine[] {
  const lines = readLines(stack);
  for (const each of libraryFrames(
    lines.map((line) => (isFrame(line) ? line : line.text)),
    isInProject,
  )) {
    each.isLibrary = true;
  }
  return lines;
}

/** Whether a text, such as a log's body, holds a stack trace. */
export function hasStackTrace(text: string): boolean {
  return text.includes('\n') && readLines(text).some(isFrame);
}

/** .NET prints this at each `await`, where it would break up a run of library frames. */
const RETHROWN = /^\s*--- End of stack trace from previous location/;
const LEAST_FOLDED = 3;

export interface StackRun<Line> {
  lines: Line[];
  /** How many library frames the run holds, if they are worth folding away. Else 0. */
  foldable: number;
}

/** Runs of library frames, and what lies between them. */
export function stackRuns<Line extends StackLine>(stack: Line[]): StackRun<Line>[] {
  const runs: { isLibrary: boolean; lines: Line[] }[] = [];
  for (const line of stack) {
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
