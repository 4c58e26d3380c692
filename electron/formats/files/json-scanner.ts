/** Finds where JSON values start and end, without parsing them or holding them in memory. */
import { DecodeError } from '../../otlp/errors';
import { sizeOf } from './spool';
import type { Range, Spool } from './spool';

const [TAB, LF, CR, SPACE, QUOTE, COMMA, COLON, BACKSLASH] = [9, 10, 13, 32, 34, 44, 58, 92];
export const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [91, 93, 123, 125];
const MOST_DEPTH = 500;

export const isLineBreak = (byte: number): boolean => byte === LF || byte === CR;
export const isSpace = (byte: number): boolean => byte === SPACE || byte === TAB || isLineBreak(byte);
export const isOpening = (byte: number): boolean => byte === OPEN_OBJECT || byte === OPEN_ARRAY;
export const isClosing = (byte: number): boolean => byte === CLOSE_OBJECT || byte === CLOSE_ARRAY;
export const isSeparator = (byte: number): boolean => isSpace(byte) || byte === COMMA || byte === COLON;

export class BrokenJson extends DecodeError {
  constructor(
    message: string,
    readonly position: number,
  ) {
    super(message);
  }
}

interface Scan {
  /** Where each unclosed object or array starts. */
  open: number[];
  isInString: boolean;
  isEscaped: boolean;
  /** The last byte outside strings that is not white space. */
  previous: number;
}

export class JsonScanner {
  /** The ends of the large values seen so far, by their starts, so that splitting one does not scan it again. */
  private readonly largeEnds = new Map<number, number>();
  private counted = { position: 0, line: 1, previous: 0 };

  constructor(
    private readonly spool: Spool,
    private readonly largeBytes: number,
  ) {}

  async byteAt(position: number): Promise<number> {
    return (await this.spool.from(position))[0] ?? -1;
  }

  /** Throws BrokenJson. */
  async valueAt(start: number): Promise<Range> {
    const known = this.largeEnds.get(start);
    if (known !== undefined) return { start, end: known };
    const first = await this.byteAt(start);
    if (first !== QUOTE && !isOpening(first)) {
      return { start, end: await this.spool.find(start + 1, (byte) => isSeparator(byte) || isClosing(byte)) };
    }
    const scan: Scan = { open: [], isInString: false, isEscaped: false, previous: COMMA };
    for (let position = start; position < this.spool.size;) {
      const bytes = await this.spool.from(position);
      const end = this.advance(scan, bytes, position);
      if (end !== undefined) return { start, end };
      position += bytes.length;
    }
    throw new BrokenJson(
      scan.isInString ? 'the file ends inside a string' : 'the JSON is cut short',
      this.spool.size - 1,
    );
  }

  /** An array's elements, or an object's keys and values in turn. */
  async *children({ start, end }: Range): AsyncGenerator<Range> {
    for (let position = start + 1; ;) {
      position = await this.spool.find(position, (byte) => !isSeparator(byte));
      if (position >= end - 1) return;
      const child = await this.valueAt(position);
      yield child;
      position = child.end;
    }
  }

  /** Counts on from the last answer, so a file with many faults is still read through once. */
  async lineAt(target: number): Promise<number> {
    let { position, line, previous } = this.counted;
    const step = target < position ? -1 : 1;
    const range = { start: Math.min(position, target), end: Math.max(position, target) };
    if (step < 0) previous = 0;
    for (position = range.start; position < range.end;) {
      const bytes = (await this.spool.from(position)).subarray(0, range.end - position);
      for (const byte of bytes) {
        if (byte === CR || (byte === LF && previous !== CR)) line += step;
        previous = byte;
      }
      position += bytes.length;
    }
    if (step > 0) this.counted = { position, line, previous };
    return line;
  }

  /** Gives the value's end, if it is within these bytes. */
  private advance(scan: Scan, bytes: Buffer, base: number): number | undefined {
    const { open } = scan;
    let { isInString, isEscaped, previous } = scan;
    for (let i = 0; i < bytes.length; i++) {
      const byte = bytes[i] ?? 0;
      if (isInString) {
        if (byte < SPACE && isLineBreak(byte)) throw new BrokenJson('the line ends inside a string', base + i);
        if (isEscaped) isEscaped = false;
        else if (byte === BACKSLASH) isEscaped = true;
        else if (byte === QUOTE) {
          isInString = false;
          if (open.length === 0) return base + i + 1;
        }
        continue;
      }
      if (byte <= SPACE) continue;
      if (byte === QUOTE) isInString = true;
      else if (isOpening(byte)) {
        // This stops a line that was cut short from swallowing the lines after it.
        if (previous !== COLON && previous !== COMMA && previous !== OPEN_ARRAY) {
          throw new BrokenJson('the JSON is cut short, or lacks a comma', base + i);
        }
        if (open.push(base + i) > MOST_DEPTH) throw new BrokenJson('the JSON is nested too deeply', base + i);
      } else if (isClosing(byte)) {
        const range = { start: open.pop() ?? 0, end: base + i + 1 };
        if (sizeOf(range) > this.largeBytes) this.largeEnds.set(range.start, range.end);
        if (open.length === 0) return range.end;
      }
      previous = byte;
    }
    Object.assign(scan, { isInString, isEscaped, previous });
    return undefined;
  }
}
