import { severityLevel } from '../../../otlp/severity';
import { spanIdText, traceIdText } from '../../../store/database/columns';
import type { Database } from '../../../store/database/database';
import { raw, sql, TRUE } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { SOURCES } from '../../../store/rows/service-names';
import { badRequest } from '../../common/requests';
import { logLine } from '../../logs/analysis/log-line';
import { readListedLogs } from '../../logs/queries/listing';
import type { RecordParams, RecordRow } from '../contract';
import { dimensionOf, readValues } from './dimensions';
import type { ValueColumns } from './dimensions';
import { isInGroups, selectedRows } from './selection';
import type { Selection } from './selection';

export interface PageParams extends RecordParams {
  limit: number;
  cursor?: string;
  /** A log's body is cut to this many characters. Default: it is whole. */
  longest?: number;
}

type Heading = Pick<RecordRow, 'service' | 'name' | 'traceId' | 'spanId' | 'level'>;
type SpanHeading = { key: bigint; service: string; name: string; trace_id: bigint; span_id: bigint };
type Placed = { key: bigint; place: bigint };
type Cells = ValueColumns & { key: bigint; time: bigint; ns: bigint | null; is_error: boolean };

function members(selection: Selection, { group }: RecordParams): Sql {
  if (group === undefined) return selectedRows({ ...selection, dimensions: [] });
  return sql`(SELECT * FROM ${selectedRows(selection)} WHERE ${isInGroups(selection, [BigInt(`0x${group}`)])})`;
}

export async function countRecords(selection: Selection, params: RecordParams): Promise<number> {
  const [row] = await selection.database.all<{ total: number }>(
    sql`SELECT count(*)::DOUBLE AS total FROM ${members(selection, params)}`,
  );
  return row?.total ?? 0;
}

const hasKey = (keys: bigint[]): Sql => sql`key IN (SELECT unnest(${`[${keys.join()}]`}::BIGINT[]))`;

/** The values by which one record is grouped. */
export async function readGroupValues(selection: Selection, key: number): Promise<(string | null)[]> {
  const [row = {}] = await selection.database.all<ValueColumns>(
    selectedRows({ ...selection, filter: sql`key = ${key}` }),
  );
  return readValues(selection.dimensions, row);
}

async function spanHeadings(database: Database, filter: Sql): Promise<[bigint, Heading][]> {
  const rows = await database.all<SpanHeading>(sql`
    SELECT key, service, name, trace_id, span_id FROM spans JOIN ${SOURCES} ON sources.id = source_id WHERE ${filter}`);
  return rows.map(({ key, service, name, ...ids }) => [
    key,
    { service, name, traceId: traceIdText(ids.trace_id), spanId: spanIdText(ids.span_id) },
  ]);
}

async function logHeadings(database: Database, filter: Sql, longest?: number): Promise<[bigint, Heading][]> {
  const rows = await readListedLogs(database, sql`SELECT * FROM logs WHERE ${filter}`, raw('key'), {
    codes: 'drop',
    longest,
  });
  return rows.map(({ key, service, name, body, exception, ...row }) => [
    key,
    {
      service,
      name: logLine({ eventName: name, body: row.is_body_cut ? `${body}…` : body, exception }),
      level: severityLevel(row.severity),
      // An id of all zeros means none.
      traceId: traceIdText(row.trace_id || null),
      spanId: spanIdText(row.span_id || null),
    },
  ]);
}

/** The page's keys are found first, so that columns are read for its rows alone. */
export async function readRecords(
  selection: Selection,
  params: PageParams,
): Promise<{ records: RecordRow[]; nextCursor?: string }> {
  const { database, signal } = selection;
  const { sort, order, cursor, limit } = params;
  if (sort === 'duration' && signal === 'logs') throw badRequest('Logs have no duration. Sort by time.');
  // Spans without usable times come last, either way.
  const place = sort === 'time' ? raw('time') : sql`coalesce(ns, ${order === 'desc' ? -1n : 2n ** 62n})`;
  const [lastPlace, lastKey] = cursor?.split('_').map(BigInt) ?? [];
  const beyond = raw(order === 'desc' ? '<' : '>');
  const isLater =
    lastPlace === undefined || lastKey === undefined
      ? TRUE
      : sql`(${place} ${beyond} ${lastPlace} OR (${place} = ${lastPlace} AND key ${beyond} ${lastKey}))`;
  const found = await database.all<Placed>(sql`
    SELECT key, ${place} AS place FROM ${members(selection, params)} WHERE ${isLater}
    ORDER BY place ${raw(order)}, key ${raw(order)} LIMIT ${limit + 1}`);
  const page = found.slice(0, limit);
  const last = page.at(-1);
  if (!last) return { records: [] };

  const filter = hasKey(page.map(({ key }) => key));
  const dimensions = params.column.map((key) => dimensionOf(signal, key));
  const rows = await database.all<Cells>(selectedRows({ ...selection, filter, dimensions }));
  const cells = new Map(rows.map((row) => [row.key, row]));
  const headings = new Map(await (signal === 'logs' ? logHeadings : spanHeadings)(database, filter, params.longest));
  const records = page.flatMap(({ key }): RecordRow[] => {
    const [row, heading] = [cells.get(key), headings.get(key)];
    // The size cap may have removed it meanwhile.
    if (!row || !heading) return [];
    const durationNs = row.ns === null ? null : Number(row.ns);
    const columns = readValues(dimensions, row);
    return [{ key: Number(key), time: String(row.time), ...heading, isError: row.is_error, durationNs, columns }];
  });
  return { records, nextCursor: found.length > limit ? `${last.place}_${last.key}` : undefined };
}
