/**
 * What the engine copies out of a session for the views, as Parquet. These queries run beside ingest, so they leave all
 * that is costly to the sandbox. Ids are hex already, since Parquet has no 128-bit integer.
 */
import { ATTRIBUTE_COLUMNS, ATTRIBUTE_TEXT_COLUMNS } from '../../../store/database/attribute-columns';
import { join, raw, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { EVENT_NAME, MAY_BE_BARE_TEMPLATE, MESSAGE } from '../../../store/rows/log-text';
import { SOURCES } from '../../../store/rows/service-names';
import { IS_TIMED } from '../../../store/rows/span-times';

const asStored = (...names: string[]): Record<string, Sql> =>
  Object.fromEntries(names.map((name) => [name, raw(name)]));

const hex = (column: string, digits: number): Sql => raw(`lpad(lower(hex(${column})), ${digits}, '0')`);
/** An id of all zeros means none. */
const optionalHex = (column: string, digits: number): Sql => hex(`nullif(${column}, 0)`, digits);

const ATTRIBUTES = asStored(...ATTRIBUTE_TEXT_COLUMNS);

/** The first column of each is always copied. */
const EXTRACTS = {
  spans: {
    ...asStored('source_id', 'time', 'name', 'kind', 'status', 'rest'),
    ...ATTRIBUTES,
    trace_hex: hex('trace_id', 32),
    span_hex: hex('span_id', 16),
    parent_hex: optionalHex('parent_span_id', 16),
    usable_duration: sql`CASE WHEN ${IS_TIMED} THEN duration END`,
  },
  logs: {
    ...asStored('source_id', 'time', 'severity', 'severity_text'),
    ...ATTRIBUTES,
    trace_hex: optionalHex('trace_id', 32),
    span_hex: optionalHex('span_id', 16),
    event_name: EVENT_NAME,
    message: MESSAGE,
    template: sql`CASE WHEN ${MAY_BE_BARE_TEMPLATE}
      THEN to_json(struct_pack(body, ${join(ATTRIBUTE_COLUMNS.map(raw))}))::VARCHAR END`,
  },
  points: { ...asStored('source_id', 'metric_id', 'time', 'start_time', 'value', 'data'), ...ATTRIBUTES },
  metrics: asStored('id', 'name', 'unit', 'description', 'type', 'temporality', 'is_monotonic'),
  sources: { ...asStored('id', 'service', 'pipeline', 'data'), ...ATTRIBUTES },
};

export type ExtractName = keyof typeof EXTRACTS;
export const EXTRACT_NAMES = Object.keys(EXTRACTS) as ExtractName[];

/** The columns that a query reads. An extract that it does not read is absent. */
export type Needs = Partial<Record<ExtractName, string[]>>;

export const extractColumns = (name: ExtractName): string[] => Object.keys(EXTRACTS[name]);

export function extractQuery(name: ExtractName, columns: string[], where: Sql): Sql {
  const selected = Object.entries<Sql>(EXTRACTS[name])
    .filter(([column], index) => index === 0 || columns.includes(column))
    .map(([column, value]) => sql`${value} AS ${raw(column)}`);
  return sql`SELECT ${join(selected)} FROM ${name === 'sources' ? SOURCES : raw(name)} WHERE ${where}`;
}

/** The size of the columns that can be long, as stored. */
const BYTES: Record<string, string> = {
  ...Object.fromEntries(ATTRIBUTE_TEXT_COLUMNS.map((column) => [column, `strlen(${column})`])),
  rest: 'coalesce(octet_length(rest), 0)',
  data: 'octet_length(data)',
  message: 'strlen(body)',
};

/** The `bytes` of the largest batch that DuckDB would hold while it writes an extract. Undefined without long columns. */
export function largestBatchQuery(name: ExtractName, columns: string[], where: Sql): Sql | undefined {
  const sizes = [...new Set(columns)].flatMap((column) => BYTES[column] ?? []);
  if (sizes.length === 0) return undefined;
  return sql`SELECT max(bytes)::DOUBLE AS bytes FROM (
    SELECT sum(${raw(sizes.join(' + '))}) AS bytes FROM ${raw(name)} WHERE ${where} GROUP BY rowid // 2048)`;
}

export const extractPath = (folder: string, name: ExtractName): string => `${folder}/${name}.parquet`;
