/** Reads every record that tells of an error. */
import { CAPTURE_SCOPE } from '../../../formats/console-output/scope';
import type { IsInProject } from '../../../formats/log-text/own-frames';
import { shapeOf } from '../../../formats/log-text/pattern-text';
import { STATUS_ERROR } from '../../../otlp/model';
import { likelyStart } from '../../../otlp/time-problems';
import { unescapeText } from '../../../store/database/attribute-columns';
import { attributeText } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { allOf, FALSE, ifAnyRow, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { LOGS_AN_EXCEPTION } from '../../../store/rows/log-exceptions';
import { SOURCES } from '../../../store/rows/service-names';
import { readSpanRest } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import { LIKELY_START, LIKELY_TIME } from '../../../store/rows/span-times';
import { oneCopyEach } from '../../../store/search/distinct-spans';
import { SCOPE_NAMES } from '../../../store/search/scope-name';
import { Faults } from '../analysis/fault';
import type { Sighting } from '../analysis/sightings';
import { exceptionInEvent, exceptionInLog, LOG_TEXT_COLUMNS } from './record-text';
import type { LogTextColumns } from './record-text';

export interface Period {
  from?: bigint;
  to?: bigint;
}

/** Of spans, and again of logs. It bounds the memory and the time that one answer takes. */
const MOST_RECORDS = 250_000;
/** The other records of an error near the edge of a period lie outside it. */
const MARGIN = 600_000_000_000n;
const SECOND = 1_000_000_000n;
/** How soon after the exception that ends it a span is closed. */
const ENDING = 10_000_000n;

interface Located {
  key: number;
  source_id: number;
  trace_id: bigint;
  span_id: bigint;
  time: bigint;
}

type SpanRow = Located & Pick<SpanColumns, 'name' | 'duration' | 'rest'> & { failure_type: string | null };
type LogRow = Located & LogTextColumns;

interface Origin {
  service: string;
  pipeline: string;
  scope: string;
}

const LOCATION = sql`key::DOUBLE AS key, source_id, coalesce(trace_id, 0) AS trace_id, coalesce(span_id, 0) AS span_id`;
const HAS_FAILED = sql`status = ${STATUS_ERROR}`;
/** `rest_text` has each event's name on a line. */
const MAY_HAVE_EXCEPTION = sql`contains(rest_text, 'exception')`;

const given = (key: string): Sql => sql`nullif(${attributeText(key)}, '')`;
const FAILURE_TYPE = sql`coalesce(
  regexp_replace(${given('error.type')}, '^([1-5]\\d\\d)$', 'HTTP \\1'),
  'HTTP ' || nullif(regexp_extract(coalesce(${given('http.response.status_code')}, ${given('http.status_code')}), '^[45]\\d\\d$'), ''),
  'gRPC ' || nullif(${given('rpc.grpc.status_code')}, '0'), '')`;

function around({ from, to }: Period, start: Sql, end: Sql): Sql {
  return allOf([
    from === undefined ? TRUE : sql`${end} >= ${from - MARGIN}`,
    to === undefined ? TRUE : sql`${start} <= ${to + MARGIN}`,
  ]);
}

async function readOrigins(database: Database): Promise<Map<number, Origin>> {
  const rows = await database.all<Origin & { id: number }>(
    sql`SELECT id, service, pipeline, scope FROM ${SOURCES} JOIN ${SCOPE_NAMES} USING (id)`,
  );
  return new Map(rows.map((row) => [row.id, row]));
}

/** `select` gives the query for a further condition. Where there are too many rows, only the last to arrive are read. */
async function readLatest<Row, Item>(
  database: Database,
  select: (condition: Sql) => Sql,
  toItem: (row: Row) => Item,
): Promise<{ items: Item[]; isPartial: boolean }> {
  async function read(condition: Sql): Promise<Item[]> {
    const items: Item[] = [];
    for await (const rows of database.stream<Row>(select(condition))) {
      for (const row of rows) items.push(toItem(row));
      if (items.length > MOST_RECORDS) break;
    }
    return items;
  }
  const items = await read(TRUE);
  if (items.length <= MOST_RECORDS) return { items, isPartial: false };
  const lastLeftOut = sql`SELECT key FROM (${select(TRUE)}) ORDER BY key DESC LIMIT 1 OFFSET ${MOST_RECORDS}`;
  return { items: await read(sql`key > coalesce((${lastLeftOut}), 0)`), isPartial: true };
}

function spanSightings(row: SpanRow, service: string, faults: Faults): Sighting[] {
  const { key, trace_id: traceId, span_id: spanId, name: spanName, duration } = row;
  const start = likelyStart(row.time, duration);
  const rest = row.rest ? readSpanRest(row) : undefined;
  const sightings: Sighting[] = [];
  rest?.events.forEach((event, index) => {
    const exception = exceptionInEvent(event);
    if (!exception) return;
    const isUsable = event.time >= start - SECOND && (duration === 0n || event.time <= start + duration + SECOND);
    const fault = faults.ofException(exception, rest.statusMessage || spanName);
    const time = isUsable ? event.time : start;
    const endsSpan = start + duration - time < ENDING && fault.gist !== '' && rest.statusMessage.includes(fault.gist);
    sightings.push({ kind: 'event', key, traceId, spanId, service, time, fault, spanName, index, endsSpan });
  });
  if (sightings.length > 0 || row.failure_type === null) return sightings;
  const fault = faults.ofFailedSpan(unescapeText(row.failure_type), rest?.statusMessage ?? '', spanName);
  return [{ kind: 'failure', key, traceId, spanId, service, time: start, fault, spanName, duration }];
}

function logSighting(row: LogRow, { service, pipeline, scope }: Origin, faults: Faults): Sighting {
  return {
    kind: 'log',
    key: row.key,
    traceId: row.trace_id,
    spanId: row.span_id,
    service,
    time: row.time,
    fault: faults.ofException(exceptionInLog(row), row.text),
    logger: `${pipeline}\n${scope}`,
    wording: shapeOf(row.text).words.slice(0, 2).join(' '),
    isCaptured: scope === CAPTURE_SCOPE,
  };
}

export async function readSightings(
  database: Database,
  period: Period,
  isInProject: IsInProject,
): Promise<{ sightings: Sighting[]; isPartial: boolean }> {
  const [origins, oneCopy] = await Promise.all([readOrigins(database), oneCopyEach(database)]);
  const faults = new Faults(isInProject);
  const spansInPeriod = around(period, LIKELY_START, sql`(${LIKELY_START})::HUGEINT + duration`);
  const spanColumns = sql`${LOCATION}, time, duration, name, rest`;
  // Apart, each filter is applied in the scan, and the attributes are read only for failed spans.
  const spansWhere = (condition: Sql): Sql => {
    const wanted = allOf([spansInPeriod, oneCopy, condition]);
    return sql`
      SELECT ${spanColumns}, ${FAILURE_TYPE} AS failure_type FROM spans WHERE ${HAS_FAILED} AND ${wanted}
      UNION ALL SELECT ${spanColumns}, NULL FROM spans WHERE ${MAY_HAVE_EXCEPTION} AND NOT ${HAS_FAILED} AND ${wanted}`;
  };
  const logsWhere = (condition: Sql): Sql => sql`
    SELECT ${LOCATION}, ${LIKELY_TIME} AS time, ${LOG_TEXT_COLUMNS} FROM logs
    WHERE ${ifAnyRow('logs', LOGS_AN_EXCEPTION, LOGS_AN_EXCEPTION, FALSE)} AND ${around(period, LIKELY_TIME, LIKELY_TIME)} AND ${condition}`;
  // A source that is newer than `origins` is left to the next answer.
  const readingSpans = readLatest(database, spansWhere, (row: SpanRow) => {
    const origin = origins.get(row.source_id);
    return origin ? spanSightings(row, origin.service, faults) : [];
  });
  const readingLogs = readLatest(database, logsWhere, (row: LogRow) => {
    const origin = origins.get(row.source_id);
    return origin ? [logSighting(row, origin, faults)] : [];
  });
  const [spans, logs] = await Promise.all([readingSpans, readingLogs]);
  return { sightings: spans.items.concat(logs.items).flat(), isPartial: spans.isPartial || logs.isPartial };
}
