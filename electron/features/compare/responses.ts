import { literalRegex } from '../../formats/log-text/pattern-text';
import { SPAN_KINDS } from '../../otlp/model';
import { searchTerm } from '../../store/search/syntax/terms';
import { logPatternRow } from '../logs/responses';
import type { SpanRow, TraceResponse } from '../traces/contract';
import { alignTraces, changedRows } from './analysis/align-traces';
import { compareOperations } from './analysis/operations';
import type { ComparedOperation, Operation, SessionOperations } from './analysis/operations';
import type {
  ComparedSpan,
  ComparedTrace,
  OperationComparison,
  OperationFigures,
  SessionComparison,
  SpanChange,
  TraceComparison,
} from './contract';
import type { NewLogPatterns } from './queries';

const NAME_LENGTH = 200;

export interface Listing {
  limit: number;
  onlyChanges: boolean;
}

type InSession<Part> = Part & { sessionId: string };

const cut = (text: string): string => text.slice(0, NAME_LENGTH).toWellFormed();

function comparedSpan({ spanId, service, name, status, offsetNs, durationNs }: SpanRow): ComparedSpan {
  return { spanId, service: cut(service), name: cut(name), status, offsetNs, durationNs };
}

function comparedTrace({ sessionId, traceId, durationNs, spans }: InSession<TraceResponse>): ComparedTrace {
  const errorCount = spans.filter(({ status }) => status === 'error').length;
  return { sessionId, traceId, durationNs, spanCount: spans.length, errorCount };
}

export function traceComparison(
  before: InSession<TraceResponse>,
  after: InSession<TraceResponse>,
  { limit, onlyChanges }: Listing,
): TraceComparison {
  const aligned = alignTraces(before.spans, after.spans);
  const count = (wanted: SpanChange): number => aligned.filter(({ change }) => change === wanted).length;
  const rows = onlyChanges ? changedRows(aligned) : aligned;
  return {
    before: comparedTrace(before),
    after: comparedTrace(after),
    counts: { added: count('added'), removed: count('removed'), slower: count('slower'), faster: count('faster') },
    rows: rows.slice(0, limit).map((row) => ({
      ...row,
      before: row.before && comparedSpan(row.before),
      after: row.after && comparedSpan(row.after),
    })),
    total: rows.length,
  };
}

function figuresOf({ count, errors, traces, p50Ns, p95Ns, typicalTraceId }: Operation): OperationFigures {
  return { count, errors, traces, p50Ns, p95Ns, typicalTraceId };
}

/** A long value is found by how it starts. */
function termFor(key: string, value: string): string {
  return value.length > NAME_LENGTH
    ? searchTerm(key, '~', `^${literalRegex(cut(value).replace(/\ufffd$/, ''))}`)
    : searchTerm(key, '=', value);
}

function operationComparison({
  service,
  name,
  kind,
  before,
  after,
  ...verdict
}: ComparedOperation): OperationComparison {
  const kindName = SPAN_KINDS[kind];
  const terms = [termFor('service', service), termFor('name', name), ...(kindName ? [termFor('kind', kindName)] : [])];
  return {
    service: cut(service),
    name: cut(name),
    kind: kindName ?? 'unspecified',
    search: terms.join(' '),
    before: before && figuresOf(before),
    after: after && figuresOf(after),
    ...verdict,
  };
}

export function sessionComparison(
  before: InSession<SessionOperations>,
  after: InSession<SessionOperations>,
  logs: NewLogPatterns,
  { limit, onlyChanges }: Listing,
): SessionComparison {
  const all = compareOperations(before, after);
  const changed = all.filter(({ changes }) => changes.length > 0);
  const tooFew = all.filter(({ hasTooFew }) => hasTooFew).length;
  const listed = onlyChanges ? changed : all;
  return {
    before: { sessionId: before.sessionId, traces: before.traces, logs: logs.logsBefore },
    after: { sessionId: after.sessionId, traces: after.traces, logs: logs.logsAfter },
    counts: { changed: changed.length, unchanged: all.length - changed.length - tooFew, tooFew },
    operations: listed.slice(0, limit).map(operationComparison),
    total: listed.length,
    newLogPatterns: logs.patterns.slice(0, limit).map(logPatternRow),
    totalNewLogPatterns: logs.patterns.length,
    caveats: [
      ...(before.isPartial || after.isPartial ? ['There are so many span names that the rarest were left out.'] : []),
      ...(logs.isSampled ? ['The logs were sampled, so a rare pattern may be missed or wrongly called new.'] : []),
    ],
  };
}
