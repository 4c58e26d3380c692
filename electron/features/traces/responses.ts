import { SPAN_KINDS, STATUS_CODES, STATUS_ERROR } from '../../otlp/model';
import type { Span } from '../../otlp/model';
import { likelyStart, timeProblemOf } from '../../otlp/time-problems';
import { valueText } from '../../otlp/values';
import { spanIdText } from '../../store/database/columns';
import type { Source } from '../../store/rows/source-rows';
import { readSpanRest } from '../../store/rows/span-rows';
import { attributesView, sourceView } from '../common/values';
import { backgroundNs, criticalPath, timeOnPath } from './analysis/critical-path';
import { buildSpanTree } from './analysis/span-tree';
import { likelyCause } from './analysis/trace-breakdown';
import type {
  SpanDetail,
  SpanKindName,
  SpanReference,
  SpanRow,
  StatusName,
  TraceResponse,
  TraceSummary,
  TraceSummaryResponse,
} from './contract';
import type { StoredTrace } from './queries/list';
import type { TreeColumns } from './queries/spans';

const EVENTS_MARKED = 100;
const PREVIEW_LENGTH = 200;

const preview = (text: string): string => text.slice(0, PREVIEW_LENGTH).toWellFormed();
const kindName = (kind: number): SpanKindName => SPAN_KINDS[kind] ?? 'unspecified';
const statusName = (code: number): StatusName => STATUS_CODES[code] ?? 'unset';

export function traceSummary({ startTime, endTime, ...trace }: StoredTrace): TraceSummary {
  return { ...trace, startTime: String(startTime), durationNs: Number(endTime - startTime) };
}

export function failureOf({ statusMessage, events }: Span): string {
  const exception = events.findLast(({ name }) => name === 'exception')?.attributes ?? [];
  const parts = ['exception.type', 'exception.message'].flatMap(
    (key) => exception.findLast((a) => a.key === key) ?? [],
  );
  return preview(statusMessage || parts.map(({ value }) => valueText(value)).join(': '));
}

/** What few spans have is left out of the others, since a trace may have a great many. */
function rareFields(span: Span, traceStart: bigint): Pick<SpanRow, 'failure' | 'events' | 'linkCount'> {
  const events = span.events
    .slice(0, EVENTS_MARKED)
    .map(({ name, time }) => ({ name: preview(name), offsetNs: Number(time - traceStart) }));
  return {
    failure: (span.statusCode === STATUS_ERROR && failureOf(span)) || undefined,
    events: events.length > 0 ? events : undefined,
    linkCount: span.links.length || undefined,
  };
}

/** The rows are ordered by time. A span with unusable times is kept inside the axis that the others make. */
export function traceResponse(traceId: string, rows: TreeColumns[]): TraceResponse {
  const rests = rows.map((row) => (row.rest ? readSpanRest(row) : undefined));
  const problems = rows.map(({ time, duration }, index) =>
    timeProblemOf(rests[index] ?? { startTime: time, endTime: time + duration }),
  );
  const timed = rows.filter((_, index) => problems[index] === undefined);
  const start = timed[0]?.time ?? likelyStart(rows[0]?.time ?? 0n, rows[0]?.duration ?? 0n);
  const durationNs = timed.reduce((end, row) => Math.max(end, Number(row.time + row.duration - start)), 0);
  const startOf = ({ time, duration }: TreeColumns, index: number): bigint =>
    problems[index] ? likelyStart(time, duration) : time;
  const spans = rows.map((row, index): SpanRow => ({
    key: Number(row.key),
    spanId: spanIdText(row.span_id),
    parentSpanId: spanIdText(row.parent_span_id || null),
    name: row.name,
    service: row.service,
    kind: kindName(row.kind),
    status: statusName(row.status),
    offsetNs: Math.min(Math.max(Number(startOf(row, index) - start), 0), durationNs),
    durationNs: problems[index] ? 0 : Number(row.duration),
    timeProblem: problems[index],
    ...(rests[index] && rareFields(rests[index], start)),
  }));
  return { traceId, startTime: String(start), durationNs, spans: spans.sort((a, b) => a.offsetNs - b.offsetNs) };
}

const referenceTo = ({ key, spanId, service, name }: SpanRow): SpanReference => ({
  key,
  spanId,
  service,
  name: preview(name),
});

export function summaryResponse({ spans, durationNs }: TraceResponse): TraceSummaryResponse {
  const rows = buildSpanTree(spans);
  const path = criticalPath(rows);
  const cause = likelyCause(rows)?.span;
  return {
    criticalPath: timeOnPath(path).flatMap(({ row, ns }) => (row.span ? { ...referenceTo(row.span), ns } : [])),
    backgroundNs: backgroundNs(path, durationNs),
    cause: cause && { ...referenceTo(cause), failure: cause.failure },
  };
}

export function spanDetail(key: number, span: Span, source: Source): SpanDetail {
  const { statusCode, ...fields } = span;
  return {
    ...fields,
    ...attributesView(span),
    key,
    kind: kindName(span.kind),
    status: statusName(statusCode),
    startTime: String(span.startTime),
    endTime: String(span.endTime),
    events: span.events.map((event) => ({ ...attributesView(event), name: event.name, time: String(event.time) })),
    links: span.links.map((link) => ({ ...link, ...attributesView(link) })),
    source: sourceView(source),
  };
}
