import { filterItems, forEachItem } from './batch';
import type { Batch, LogRecord, Span } from './model';

export const TRACE_ID_BYTES = 16;
export const SPAN_ID_BYTES = 8;

/** Tools leave out an id's leading zeros, and some write it in capitals. */
export const padId = (hex: string, bytes: number): string => hex.toLowerCase().padStart(bytes * 2, '0');
export const padTraceId = (hex: string): string => padId(hex, TRACE_ID_BYTES);
export const padSpanId = (hex: string): string => padId(hex, SPAN_ID_BYTES);

export function isZeroId(id: string): boolean {
  for (let i = 0; i < id.length; i++) if (id.charCodeAt(i) !== 0x30) return false;
  return true;
}

/** What a receiver reports back as `partial_success`. A message with no rejected items is a warning. */
export interface PartialSuccess {
  rejected: number;
  message: string;
}

/** Removes spans that can't be placed in a trace, and malformed ids from logs, which are of use without them. */
export function removeUnusable(batch: Batch): PartialSuccess | undefined {
  let count = 0;
  let firstCause = '';
  const note = (cause: string | undefined): boolean => {
    if (cause !== undefined && count++ === 0) firstCause = cause;
    return cause === undefined;
  };
  if (batch.signal === 'traces') {
    const usable = filterItems(batch.resources, (span) => note(spanIdProblem(span)));
    if (count === 0) return undefined;
    batch.resources = usable;
    return { rejected: count, message: `${count} span(s) rejected; the first: ${firstCause}` };
  }
  if (batch.signal === 'logs') forEachItem(batch.resources, (log) => note(clearMalformedIds(log)));
  if (count === 0) return undefined;
  return { rejected: 0, message: `${count} log record(s) kept without a malformed id; the first: ${firstCause}` };
}

function spanIdProblem(span: Span): string | undefined {
  const problem =
    requiredIdProblem('trace id', span.traceId, TRACE_ID_BYTES) ??
    requiredIdProblem('span id', span.spanId, SPAN_ID_BYTES) ??
    lengthProblem('parent span id', span.parentSpanId, SPAN_ID_BYTES);
  return problem && `${problem} (span ${JSON.stringify(span.name.slice(0, 80))})`;
}

function clearMalformedIds(log: LogRecord): string | undefined {
  const traceProblem = lengthProblem('trace id', log.traceId, TRACE_ID_BYTES);
  const spanProblem = lengthProblem('span id', log.spanId, SPAN_ID_BYTES);
  if (traceProblem) log.traceId = '';
  if (spanProblem) log.spanId = '';
  return traceProblem ?? spanProblem;
}

function requiredIdProblem(label: string, id: string, bytes: number): string | undefined {
  return isZeroId(id) ? `the ${label} is missing or all zeros` : lengthProblem(label, id, bytes);
}

function lengthProblem(label: string, id: string, bytes: number): string | undefined {
  return id === '' || id.length === bytes * 2 ? undefined : `the ${label} is ${id.length / 2} bytes, not ${bytes}`;
}
