/** The contract is what the API sends and accepts. The renderer and the CLI import it, so it needs nothing of Node. */

/** Nanoseconds since the epoch, in decimal: exact, where a JSON number would not be. */
export type Nanos = string;

/** A value with its wire type. `text` is exact: integers in full, bytes in base64. */
export type ValueView =
  | { type: 'string' | 'int' | 'double' | 'bool' | 'bytes'; text: string }
  | { type: 'empty' }
  | { type: 'array'; items: ValueView[] }
  | { type: 'map'; entries: AttributeView[] };

/** Where a key was repeated, only its last value is listed. */
export interface AttributeView {
  key: string;
  value: ValueView;
}

export interface AttributesView {
  attributes: AttributeView[];
  droppedAttributesCount: number;
}

/** Where a record came from. */
export interface SourceView {
  service: string;
  pipeline: string;
  resource: AttributesView & { schemaUrl: string };
  scope: AttributesView & { name: string; version: string; schemaUrl: string };
}

export interface Counts {
  spans: number;
  logs: number;
  metricPoints: number;
}

/** Query parameters of every route that lists records. */
export interface SearchParams {
  /** Default: the live session. */
  session?: string;
  q?: string;
  from?: Nanos;
  to?: Nanos;
  limit?: number;
}

/** The answer of a route that pages. */
export interface PageAnswer {
  /** How many records match, on all pages. */
  total: number;
  /** Pass it as `cursor`, with the same search, for the next page. Absent on the last. */
  nextCursor?: string;
}

export interface ErrorAnswer {
  error: {
    message: string;
    /** For a faulty search: the characters of `q` that are at fault. */
    position?: { start: number; end: number };
  };
}

/** The id of the notice that shows while the data folder can't be written. */
export const DISK_NOTICE = 'disk';

/** Something that happened to the app itself, which the user should know of. */
export interface NoticeView {
  id: string;
  level: 'info' | 'warning' | 'error';
  message: string;
}
