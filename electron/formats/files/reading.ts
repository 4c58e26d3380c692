import { DecodeError, TooLargeError } from '../../otlp/errors';
import { MAX_REQUEST_BYTES } from '../../otlp/limits';
import type { KnownFormat } from '../recognize/json';
import { unreadTextFormat } from '../recognize/text';
import type { ImportFormat, ImportProblem } from './report';
import type { Spool } from './spool';
import type { ZipkinWindow } from './zipkin-window';

export const MOST_LISTED_PROBLEMS = 20;
const MOST_PROBLEMS_BEFORE_ANY_FORMAT = 5000;
export const WHOLE_FILE = 'the file';

/** A file of no known format. The import as a whole adds what is accepted, once. */
export class UnknownFormat extends DecodeError {}

/** A fault of the file, which costs only the part that it is in. */
export function isFault(error: unknown): error is Error {
  return error instanceof DecodeError || error instanceof TooLargeError;
}

export function checkRecordSize(bytes: number): void {
  if (bytes > MAX_REQUEST_BYTES) throw new TooLargeError(`one record is over ${MAX_REQUEST_BYTES / 2 ** 20} MiB`);
}

/** The state of reading one file. */
export class Reading {
  format: ImportFormat | undefined;
  /** The first format seen that can be named, but not read. */
  unreadFormat: KnownFormat | undefined;
  hasItems = false;
  /** How far the batches so far reach into the file. */
  position = 0;
  readonly problems: ImportProblem[] = [];
  problemCount = 0;

  constructor(
    readonly spool: Spool,
    /** Anything larger is cut into pieces of about this size, which are decoded one by one. */
    readonly pieceBytes: number,
    readonly zipkin: ZipkinWindow,
    /** The file's beginning, as Latin-1. */
    private readonly start: string,
  ) {}

  report(problem: ImportProblem): void {
    if (this.problems.length < MOST_LISTED_PROBLEMS) this.problems.push(problem);
    if (++this.problemCount > MOST_PROBLEMS_BEFORE_ANY_FORMAT && !this.format) throw this.nothingFound();
  }

  nothingFound(): DecodeError {
    const first = this.problems[0];
    const cause = first ? ` At ${first.place}: ${first.message}.` : '';
    if (this.spool.size === 0) return new UnknownFormat('The file is empty.');
    const unread = this.format ? undefined : (unreadTextFormat(this.start) ?? this.unreadFormat);
    if (unread) return new DecodeError(`This is ${unread.name}, which can't be imported. ${unread.advice}`);
    if (!this.format) return new UnknownFormat(`Nothing in the file could be imported.${cause}`);
    return new DecodeError(`The file holds no ${first ? 'readable ' : ''}spans, logs or metrics.${cause}`);
  }
}
