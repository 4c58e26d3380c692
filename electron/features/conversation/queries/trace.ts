/** The spans and log events of one trace that are about models. */
import type { CallEvent } from '../../../formats/model-calls/content';
import { fieldsOf, plainValue } from '../../../formats/model-calls/json';
import { KEY_PREFIXES } from '../../../formats/model-calls/span-facts';
import { firstText } from '../../../formats/model-calls/usage';
import { STATUS_ERROR } from '../../../otlp/model';
import { groupBy } from '../../../shared/group-by';
import { ATTRIBUTE_TEXT_COLUMNS, KEY } from '../../../store/database/attribute-columns';
import { attributeText } from '../../../store/database/attribute-sql';
import { spanIdText, traceIdSql } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { anyOf, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { readLogRow } from '../../../store/rows/log-rows';
import type { LogColumns } from '../../../store/rows/log-rows';
import { readSources } from '../../../store/rows/source-rows';
import type { Source } from '../../../store/rows/source-rows';
import { readSpanRow } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { latestCopies } from '../../../store/search/distinct-spans';
import { failureOf } from '../../traces/responses';
import type { RecordedSpan } from '../analysis/conversation';
import type { Parents } from '../analysis/distinct-calls';

const MODEL_KEY = `${KEY}(?:${KEY_PREFIXES.join('|').replaceAll('.', '\\.')})`;

export const HAS_MODEL_KEY = anyOf(
  ATTRIBUTE_TEXT_COLUMNS.map((column) => sql`regexp_matches(${raw(column)}, ${MODEL_KEY})`),
);

const inTrace = (traceId: string): Sql => sql`trace_id = ${traceIdSql(traceId)}`;

/** Before log records had a field for it, an event's name was an attribute. */
const eventsOf = (traceId: string): Sql => sql`logs WHERE ${inTrace(traceId)}
  AND (starts_with(name, 'gen_ai.') OR starts_with(${attributeText('event.name')}, 'gen_ai.'))`;

const isAboutModels = (traceId: string): Sql => sql`${inTrace(traceId)}
  AND (${HAS_MODEL_KEY} OR contains(rest_text, 'gen_ai.') OR span_id IN (SELECT span_id FROM ${eventsOf(traceId)}))`;

export async function countModelRecords(database: Database, traceId: string): Promise<number> {
  const [row] = await database.all<{ records: number }>(sql`
    SELECT ((SELECT count(*) FROM spans WHERE ${isAboutModels(traceId)})
      + (SELECT count(*) FROM ${eventsOf(traceId)}))::DOUBLE AS records`);
  return row?.records ?? 0;
}

function logEvent(row: LogColumns): CallEvent {
  const { eventName, attributes, body } = readLogRow(row);
  const fields = fieldsOf(attributes);
  const name = eventName.startsWith('gen_ai.') ? eventName : (firstText(fields, 'event.name') ?? '');
  return { name, time: row.time, fields, body: plainValue(body) || undefined };
}

function recordedSpan(row: SpanColumns, { service, scope }: Source, logged: CallEvent[]): RecordedSpan {
  const span = readSpanRow(row);
  const fields = fieldsOf(span.attributes);
  const events = span.events.map(({ name, time, attributes }) => ({ name, time, fields: fieldsOf(attributes) }));
  const loggedNames = new Set(logged.map(({ name }) => name));
  const errorType = firstText(fields, 'error.type');
  return {
    spanId: span.spanId,
    parentSpanId: span.parentSpanId,
    name: span.name,
    service,
    scope: scope.name,
    start: row.time,
    end: row.time + row.duration,
    fields,
    // An SDK can copy log events to the span.
    events: [...events.filter(({ name }) => !loggedNames.has(name)), ...logged],
    hasDroppedEvents: span.droppedEventsCount > 0,
    error:
      span.statusCode === STATUS_ERROR ? span.statusMessage || failureOf(span) || errorType || 'Failed' : errorType,
  };
}

/** Stands in for a span that has not arrived, or was not sampled. */
function spanOfEvents(spanId: string, { service, scope }: Source, start: bigint, events: CallEvent[]): RecordedSpan {
  const end = events.at(-1)?.time ?? start;
  return { spanId, parentSpanId: '', name: '', service, scope: scope.name, start, end, fields: new Map(), events };
}

/** By start time. What came through several pipelines is given once. */
export async function readModelRecords(
  database: Database,
  traceId: string,
): Promise<{ spans: RecordedSpan[]; parents: Parents }> {
  const [spanRows, logRows, links] = await Promise.all([
    database.all<SpanColumns>(sql`
      SELECT * FROM spans WHERE ${latestCopies(inTrace(traceId))} AND ${isAboutModels(traceId)}
      QUALIFY row_number() OVER (PARTITION BY span_id, time, duration ORDER BY key) = 1 ORDER BY time, key`),
    database.all<LogColumns>(sql`SELECT * FROM ${eventsOf(traceId)} ORDER BY time, key`),
    database.all<Pick<SpanColumns, 'span_id' | 'parent_span_id'>>(
      sql`SELECT span_id, parent_span_id FROM spans WHERE ${inTrace(traceId)}`,
    ),
  ]);
  const sourceOf = await readSources(
    database,
    [...spanRows, ...logRows].map((row) => row.source_id),
  );
  const logsBySpan = groupBy(logRows, (row) => row.span_id);
  function logged(spanId: bigint | null): CallEvent[] {
    const rows = logsBySpan.get(spanId);
    if (!rows) return [];
    const { pipeline } = sourceOf(rows[0].source_id);
    return rows.filter((row) => sourceOf(row.source_id).pipeline === pipeline).map(logEvent);
  }
  const stored = new Set<bigint | null>(spanRows.map((row) => row.span_id));
  const spans = [
    ...spanRows.map((row) => recordedSpan(row, sourceOf(row.source_id), logged(row.span_id))),
    ...[...logsBySpan]
      .filter(([spanId]) => !stored.has(spanId))
      .map(([spanId, [first]]) =>
        spanOfEvents(spanIdText(spanId), sourceOf(first.source_id), first.time, logged(spanId)),
      ),
  ];
  return { spans, parents: new Map(links.map((row) => [spanIdText(row.span_id), spanIdText(row.parent_span_id)])) };
}
