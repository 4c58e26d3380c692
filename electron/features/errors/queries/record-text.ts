/** Reads an exception's text from a stored span or log. */
import { stripTerminalCodes } from '../../../formats/log-text/terminal-codes';
import type { Span } from '../../../otlp/model';
import { valueText } from '../../../otlp/values';
import { unescapeText } from '../../../store/database/attribute-columns';
import { attributeText } from '../../../store/database/attribute-sql';
import type { Database } from '../../../store/database/database';
import { join, sql } from '../../../store/database/sql';
import type { Sql } from '../../../store/database/sql';
import { MESSAGE } from '../../../store/rows/log-text';
import { readSpanRest } from '../../../store/rows/span-rows';
import type { SpanColumns } from '../../../store/rows/span-rows';
import type { ExceptionText } from '../analysis/fault';
import type { Sighting } from '../analysis/sightings';

export interface LogTextColumns extends ExceptionText {
  text: string;
}

export const LOG_TEXT_COLUMNS = sql`
  ${attributeText('exception.type')} AS type, ${attributeText('exception.message')} AS message,
  ${attributeText('exception.stacktrace')} AS stack, ${MESSAGE} AS text`;

export function exceptionInLog({ type, message, stack, text }: LogTextColumns): ExceptionText {
  const plain = (stored: string): string => stripTerminalCodes(unescapeText(stored));
  return { type: plain(type), message: plain(message), stack: plain(stack) || (text.includes('\n') ? text : '') };
}

export function exceptionInEvent({ name, attributes }: Span['events'][number]): ExceptionText | undefined {
  const [type = '', message = '', stack = ''] = ['type', 'message', 'stacktrace'].map((part) => {
    const found = attributes.findLast(({ key }) => key === `exception.${part}`);
    return found ? stripTerminalCodes(valueText(found.value)) : '';
  });
  return name === 'exception' || type || message || stack ? { type, message, stack } : undefined;
}

/** For `IN`. One parameter, since DuckDB is slow to parse a long list. */
export const listOf = (numbers: Iterable<bigint | number>, type: Sql): Sql =>
  sql`(SELECT TRY_CAST(unnest(string_split(${[...numbers].join(',')}, ',')) AS ${type}))`;

/** Sightings keep no stack, so the few that are shown are read again. */
export async function readStacks(database: Database, sightings: Sighting[]): Promise<Map<Sighting, string>> {
  async function rowsOf<Row>(kind: Sighting['kind'], select: Sql): Promise<Map<number, Row>> {
    const keys = sightings.filter((each) => each.kind === kind).map(({ key }) => key);
    if (keys.length === 0) return new Map();
    const rows = await database.all<Row & { key: bigint }>(sql`${select} WHERE key IN (${join(keys)})`);
    return new Map(rows.map((row) => [Number(row.key), row]));
  }
  const [spans, logs] = await Promise.all([
    rowsOf<SpanColumns>('event', sql`SELECT key, name, time, duration, rest FROM spans`),
    rowsOf<LogTextColumns>('log', sql`SELECT key, ${LOG_TEXT_COLUMNS} FROM logs`),
  ]);
  function stackOf(sighting: Sighting): string | undefined {
    const [span, log] = [spans.get(sighting.key), logs.get(sighting.key)];
    const event = span && sighting.kind === 'event' ? readSpanRest(span).events[sighting.index] : undefined;
    return event ? exceptionInEvent(event)?.stack : log && exceptionInLog(log).stack;
  }
  return new Map(sightings.map((sighting) => [sighting, stackOf(sighting) ?? '']));
}
