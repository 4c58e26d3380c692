/** What an import tells of the files that it read. */

export const IMPORT_FORMATS = [
  'otlp-json',
  'otlp-protobuf',
  'jaeger-json',
  'zipkin-json',
  'python-console',
  'go-stdout',
  'xray-json',
  'chrome-trace',
] as const;
export type ImportFormat = (typeof IMPORT_FORMATS)[number];

export interface ImportProblem {
  /** Such as `line 12`, or `request 3 (byte 4096)` in protobuf. Among several files, the file's name comes first. */
  place: string;
  message: string;
}

export interface ImportReport {
  /** Of the first file that was read. */
  format: ImportFormat;
  /** Of those that were read. */
  fileCount: number;
  /** The files that were skipped, then the first few parts of the others that were skipped or mended. */
  problems: ImportProblem[];
  problemCount: number;
}
