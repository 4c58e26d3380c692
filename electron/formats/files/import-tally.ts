import { DecodeError } from '../../otlp/errors';
import { MOST_LISTED_PROBLEMS, UnknownFormat, WHOLE_FILE } from './reading';
import type { Reading } from './reading';
import type { ImportFormat, ImportProblem, ImportReport } from './report';

const MOST_LISTED_FILES = 1000;
const MOST_FILES_IN_AN_ERROR = 10;
const ACCEPTED =
  'Spanlight imports OTLP JSON, OTLP protobuf, Jaeger JSON and Zipkin v2 JSON; also Zipkin v1, Tempo, X-Ray and Chrome ' +
  "traces, and the console JSON of Python's, Go's and Java's SDKs. A file may be in gzip, zstd or zip.";

/** What came of each file of an import. The one file of a plain request has the name ''. */
export class ImportTally {
  private format: ImportFormat | undefined;
  private readCount = 0;
  private problemCount = 0;
  private readonly problems: ImportProblem[] = [];
  private readonly skipped: { name: string; error: Error }[] = [];

  read(name: string, { format, problems, problemCount }: Reading): void {
    this.format ??= format;
    this.readCount++;
    this.problemCount += problemCount;
    for (const { place, message } of problems.slice(0, MOST_LISTED_PROBLEMS - this.problems.length)) {
      this.problems.push({ place: name && place === WHOLE_FILE ? name : name ? `${name}, ${place}` : place, message });
    }
  }

  skip(name: string, error: Error): void {
    this.skipped.push({ name, error });
  }

  /** Throws DecodeError when no file was of use. */
  report(): ImportReport {
    const { format, skipped } = this;
    if (!format) throw this.nothingRead();
    const files = skipped.slice(0, MOST_LISTED_FILES).map(({ name, error }) => ({
      place: name || WHOLE_FILE,
      message: `Skipped. ${error.message}`,
    }));
    return {
      format,
      fileCount: this.readCount,
      problems: [...files, ...this.problems],
      problemCount: this.problemCount + skipped.length,
    };
  }

  private nothingRead(): DecodeError {
    const { skipped } = this;
    const listed = skipped.slice(0, MOST_FILES_IN_AN_ERROR);
    const sentences = listed.map(({ name, error }) => (name ? `${name}: ${error.message}` : error.message));
    if (skipped.length === 0) sentences.push('There are no files in it.');
    if (skipped.length > 1) sentences.unshift(`None of the ${skipped.length} files could be imported.`);
    if (listed.some(({ error }) => error instanceof UnknownFormat)) sentences.push(ACCEPTED);
    return new DecodeError(sentences.join(' '));
  }
}
