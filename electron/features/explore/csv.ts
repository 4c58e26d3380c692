/** Groups and records as CSV, with nothing left out unless a limit is given. */
import { Readable } from 'node:stream';
import { csvLine, timeCell } from '../../formats/csv';
import type { Cell } from '../../formats/csv';
import { toWebStream } from '../../shared/web-stream';
import { figureOf, figuresFor, isDuration, NOT_SET, valueOf } from './analysis/figures';
import type { Group, GroupParams, GroupSort, RecordParams, RecordRow } from './contract';
import { groupsQuery, readPeriod } from './queries/groups';
import type { GroupColumns } from './queries/groups';
import { readRecords } from './queries/records';
import type { Selection } from './queries/selection';
import { groupView } from './responses';

const RECORDS_PER_READ = 20_000;

const HEADINGS: Partial<Record<GroupSort, string>> = {
  rate: 'per_second',
  calls: 'calls_per_request',
  input: 'input_tokens',
  output: 'output_tokens',
  cached: 'cached_tokens',
};

const millis = (nanos: number | null): Cell => (nanos === null ? null : nanos / 1e6);

/** Each of these yields its heading with its first rows, so that a faulty request fails before anything is sent. */
export async function* groupsCsv(
  selection: Selection,
  params: GroupParams & { limit?: number },
): AsyncGenerator<string> {
  const keys = selection.dimensions.map(({ key }) => key);
  const figures = figuresFor(params);
  const period = await readPeriod(selection, params);
  const line = (group: Group): string =>
    csvLine([
      ...keys.map((key) => valueOf(group, key) ?? NOT_SET),
      ...figures.map((name) => (isDuration(name) ? millis(figureOf(group, name)) : figureOf(group, name))),
    ]);
  let heading = csvLine([
    ...keys,
    ...figures.map((name) => (isDuration(name) ? `${name}_ms` : (HEADINGS[name] ?? name))),
  ]);
  for await (const rows of selection.database.stream<GroupColumns>(groupsQuery(selection, params))) {
    yield heading + rows.map((row) => line(groupView(selection, row, period))).join('');
    heading = '';
  }
  if (heading) yield heading;
}

const RECORD_CELLS: Record<Selection['signal'], Record<string, (record: RecordRow) => Cell>> = {
  traces: {
    name: ({ name }) => name,
    duration_ms: ({ durationNs }) => millis(durationNs),
    failed: ({ isError }) => String(isError),
  },
  logs: { severity: ({ level }) => level ?? null, message: ({ name }) => name },
};

export async function* recordsCsv(
  selection: Selection,
  params: RecordParams & { limit?: number },
): AsyncGenerator<string> {
  const own = RECORD_CELLS[selection.signal];
  const line = (record: RecordRow): string =>
    csvLine([
      timeCell(BigInt(record.time)),
      record.service,
      ...Object.values(own).map((cell) => cell(record)),
      record.traceId,
      record.spanId,
      ...record.columns,
    ]);
  let heading = csvLine(['time', 'service', ...Object.keys(own), 'trace_id', 'span_id', ...params.column]);
  let left = params.limit ?? Infinity;
  let cursor: string | undefined;
  do {
    const page = await readRecords(selection, { ...params, cursor, limit: Math.min(left, RECORDS_PER_READ) });
    yield heading + page.records.map(line).join('');
    [heading, cursor, left] = ['', page.nextCursor, left - page.records.length];
  } while (cursor !== undefined && left > 0);
}

export async function csvResponse(name: string, parts: AsyncGenerator<string>): Promise<Response> {
  const first = await parts.next();
  const bytes = Readable.from(parts, { objectMode: false });
  if (!first.done) bytes.unshift(Buffer.from(first.value));
  const headers = {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': `attachment; filename="${name}.csv"`,
  };
  return new Response(toWebStream(bytes), { headers });
}
