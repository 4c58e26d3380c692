import { renderTemplate } from '../../formats/log-text/message-template';
import { plainValue } from '../../formats/log-text/terminal-codes';
import { eventNameOf } from '../../otlp/event-name';
import type { Value } from '../../otlp/model';
import { SEVERITY_LEVELS, severityLevel } from '../../otlp/severity';
import { valueText } from '../../otlp/values';
import { spanIdText, traceIdText } from '../../store/database/columns';
import { readLogRow } from '../../store/rows/log-rows';
import type { LogColumns } from '../../store/rows/log-rows';
import type { Source } from '../../store/rows/source-rows';
import { attributesView, doubleText, sourceView, valueView } from '../common/values';
import type { LogDetail, LogHistogram, LogPatternRow, LogRow } from './contract';
import type { LogBins } from './queries/histogram';
import type { LogListColumns } from './queries/listing';
import type { LogPattern } from './queries/patterns';

const CELL_LENGTH = 200;

function logHeading(row: Omit<LogListColumns, 'is_body_cut' | 'exception'>): Omit<LogRow, 'body' | 'isBodyCut'> {
  return {
    key: Number(row.key),
    time: String(row.time),
    level: severityLevel(row.severity),
    severityText: row.severity_text,
    service: row.service,
    eventName: row.name,
    // An id of all zeros means none.
    traceId: traceIdText(row.trace_id || null),
    spanId: spanIdText(row.span_id || null),
  };
}

export function logRow(row: LogListColumns): LogRow {
  return { ...logHeading(row), body: row.body, isBodyCut: row.is_body_cut, exception: row.exception || undefined };
}

export function logDetail(row: LogColumns, source: Source): LogDetail {
  const log = readLogRow(row);
  return {
    ...logHeading({ ...row, service: source.service, name: eventNameOf(log) }),
    ...attributesView(log),
    body: valueView(log.body),
    message: renderTemplate(log),
    recordTime: String(log.time),
    observedTime: String(log.observedTime),
    severityNumber: log.severityNumber,
    flags: log.flags,
    source: sourceView(source),
  };
}

export function cellText(value: Value | undefined): string | null {
  if (value === undefined) return null;
  const text = typeof value === 'number' ? doubleText(value) : valueText(plainValue(value));
  return text.length > CELL_LENGTH ? `${text.slice(0, CELL_LENGTH)}…` : text;
}

export function logHistogram({ start, step, length, cells }: LogBins): LogHistogram {
  const levels = (['unset', ...SEVERITY_LEVELS] as const).toReversed().flatMap((level) => {
    const own = cells.filter(({ severity }) => severityLevel(severity) === level);
    const counts = new Array<number>(length).fill(0);
    for (const { bin, count } of own) counts[bin] = (counts[bin] ?? 0) + count;
    return own.length > 0 ? [{ level, counts }] : [];
  });
  return { startMs: Number(start / 1_000_000n), stepMs: Number(step / 1_000_000n), levels };
}

export function logPatternRow({ severity, lastTime, ...pattern }: LogPattern): LogPatternRow {
  return { ...pattern, level: severityLevel(severity), lastTime: String(lastTime) };
}
