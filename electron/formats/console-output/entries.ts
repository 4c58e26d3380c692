/** Groups a program's output into entries: a line each, except that a stack trace or a two-line format stays whole. */

export interface Entry {
  text: string;
  isStackTrace: boolean;
  /** When its first line was read. */
  time?: bigint;
}

type Line = Pick<Entry, 'text' | 'time'>;

/** In characters. An entry that has reached this size takes no more lines. */
export const LONGEST_ENTRY = 1_000_000;
const MOST_UNDECIDED_LINES = 20;
/** Patterns see only this much of a line, which bounds their work. */
const INSPECTED = 1000;

export const FRAME = /^\s+at \S.*(?:\)|:\d+|:line \d+|\) ~?\[.*\])(?: \{)?$/;
const EXCEPTION = /^(?:Exception in thread "|Unhandled exception\. |[\w.$]*(?:Error|Exception)\b(?: \[\w+\])?(?::|$))/;
/** Node prints this, and a line of source, above an uncaught error. */
const THROW_PLACE = /^(?:file:|node:|\/|[A-Z]:\\|\[eval\])\S*:\d+$/;
const PYTHON_START = /^(?:\s+\+ Exception Group )?Traceback \(most recent call last\):$/;
const PYTHON_CHAIN = /^(?:During handling of the above exception|The above exception was the direct cause)/;
const GOROUTINE = /^goroutine \d+ .*\]:$/;
const GO_START = /^(?:panic: |fatal error: )/;
const GO_LINE = /^(?:\t|\[signal |created by |exit status \d+$|\S+\((?:[^()]*)\)$)/;
const AFTER_FRAME = /^(?:\s|Caused by: |--- End of |\}$)/;
/** java.util.logging and .NET's console logger print the message below a line of their own. */
export const JUL_HEADER = /^\S{3,5} \d\d, \d{4} \d\d?:\d\d:\d\d(?:\s\S{2,5})? [\w.$]+(?: \S+)?$/;
export const DOTNET_HEADER = /^(?:[\d\s:.+/TZ[\]-]+)?(trce|dbug|info|warn|fail|crit): \S+\[\d+\]$/;

/** What the entry's last line was. */
type State =
  'line' | 'place' | 'message' | 'frames' | 'python' | 'python-end' | 'python-chain' | 'go' | 'jul' | 'dotnet';

/** `undecided`: the line belongs to the entry only if a later one does. */
type Step = State | 'undecided' | 'new-entry';

function openingState(line: string): State {
  if (PYTHON_START.test(line)) return 'python';
  if (GO_START.test(line) || GOROUTINE.test(line)) return 'go';
  if (FRAME.test(line)) return 'frames';
  if (JUL_HEADER.test(line)) return 'jul';
  if (DOTNET_HEADER.test(line)) return 'dotnet';
  if (THROW_PLACE.test(line)) return 'place';
  return EXCEPTION.test(line) ? 'message' : 'line';
}

function beforeFrames(state: State, line: string): Step {
  const opening = openingState(line);
  if (opening === 'frames') return opening;
  const mayBelong = opening === 'line' ? !line.startsWith('{"') : state === 'place' && opening === 'message';
  return state !== 'line' && mayBelong ? 'undecided' : 'new-entry';
}

function stepFrom(state: State, line: string, followsBlank: boolean): Step {
  if (line === '') return state === 'line' ? 'new-entry' : 'undecided';
  switch (state) {
    case 'frames':
      return (followsBlank ? /^Node\.js v\d/ : AFTER_FRAME).test(line) ? state : 'new-entry';
    case 'python':
      if (/^\s/.test(line)) return state;
      return /^[\w.]+(?::|$)/.test(line) ? 'python-end' : 'new-entry';
    case 'python-end':
      return PYTHON_CHAIN.test(line) ? 'python-chain' : 'new-entry';
    case 'python-chain':
      return PYTHON_START.test(line) ? 'python' : 'new-entry';
    case 'go':
      return GOROUTINE.test(line) || GO_LINE.test(line) ? state : 'new-entry';
    case 'jul':
      return /^\p{Lu}+: /u.test(line) ? 'line' : 'new-entry';
    case 'dotnet':
      return line.startsWith('      ') ? state : 'new-entry';
    default:
      return beforeFrames(state, line);
  }
}

export class LineGrouper {
  private lines: Line[] = [];
  private undecided: Line[] = [];
  private size = 0;
  private state: State = 'line';

  constructor(private readonly emit: (entry: Entry) => void) {}

  add(line: string, time?: bigint): void {
    const start = line.slice(0, INSPECTED);
    const isOpen = this.lines.length > 0 && this.size < LONGEST_ENTRY && this.undecided.length < MOST_UNDECIDED_LINES;
    const step = isOpen ? stepFrom(this.state, start, this.undecided.length > 0) : 'new-entry';
    if (step === 'new-entry') this.flush();
    this.size += line.length;
    if (step === 'undecided') this.undecided.push({ text: line, time });
    else if (line !== '') {
      this.lines.push(...this.undecided.splice(0), { text: line, time });
      this.state = step === 'new-entry' ? openingState(start) : step;
    }
  }

  /** Ends the entry that is being held. */
  flush(): void {
    const { lines, undecided, state } = this;
    this.lines = [];
    this.undecided = [];
    this.size = 0;
    const isStackTrace = lines.length > 1 && state !== 'line' && state !== 'dotnet';
    if (lines[0]) this.emit({ text: lines.map(({ text }) => text).join('\n'), isStackTrace, time: lines[0].time });
    for (const line of undecided) if (line.text !== '') this.emit({ ...line, isStackTrace: false });
  }
}
