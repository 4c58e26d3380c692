/** DuckDB's values as JSON, with nothing rounded. */
import {
  DuckDBArrayValue,
  DuckDBBlobValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBTimestampMillisecondsValue,
  DuckDBTimestampNanosecondsValue,
  DuckDBTimestampSecondsValue,
  DuckDBTimestampTZValue,
  DuckDBTimestampValue,
  DuckDBUnionValue,
  DuckDBVariantValue,
} from '@duckdb/node-api';
import type { DuckDBResult, DuckDBValue } from '@duckdb/node-api';
import { sqlValueText } from '../analysis/cells';
import { MOST_RESULT_MB } from '../analysis/limits';
import type { SqlResponse, SqlValue } from '../contract';

const ZONELESS_TIMES = [
  DuckDBTimestampValue,
  DuckDBTimestampSecondsValue,
  DuckDBTimestampMillisecondsValue,
  DuckDBTimestampNanosecondsValue,
];

/** With six decimals at least, so that times line up, and sort as text. */
function isoTime(time: { toString(): string }, zone = ''): string {
  const [, day, clock, decimals = ''] = /^([\d-]+) ([\d:]+)(?:\.(\d+))?$/.exec(time.toString()) ?? [];
  return day ? `${day}T${clock}.${decimals.padEnd(6, '0')}${zone}` : time.toString();
}

function decimalValue(text: string): SqlValue {
  const isExact = String(Number(text)) === text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
  return isExact && Math.abs(Number(text)) <= Number.MAX_SAFE_INTEGER ? Number(text) : text;
}

function jsonValue(value: DuckDBValue): SqlValue {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : Number.isFinite(value) ? value : String(value);
  if (value === null || typeof value !== 'object') return value;
  if (value instanceof DuckDBDecimalValue) return decimalValue(value.toString());
  if (value instanceof DuckDBBlobValue) return Buffer.from(value.bytes).toString('base64');
  if (value instanceof DuckDBListValue || value instanceof DuckDBArrayValue) return value.items.map(jsonValue);
  if (value instanceof DuckDBUnionValue || value instanceof DuckDBVariantValue) return jsonValue(value.value);
  if (value instanceof DuckDBMapValue) {
    return Object.fromEntries(
      value.entries.map((entry) => [sqlValueText(jsonValue(entry.key)), jsonValue(entry.value)]),
    );
  }
  if (value instanceof DuckDBStructValue) {
    return Object.fromEntries(Object.entries(value.entries).map(([key, field]) => [key, jsonValue(field)]));
  }
  if (value instanceof DuckDBTimestampTZValue) return isoTime(new DuckDBTimestampValue(value.micros), 'Z');
  return ZONELESS_TIMES.some((type) => value instanceof type) ? isoTime(value) : value.toString();
}

export async function readRows(result: DuckDBResult, limit: number): Promise<Pick<SqlResponse, 'rows' | 'truncated'>> {
  const rows: SqlValue[][] = [];
  let bytes = 0;
  for await (const chunk of result) {
    for (let index = 0; index < chunk.rowCount; index++) {
      if (rows.length === limit) return { rows, truncated: 'rows' };
      const row = chunk.getRowValues(index).map(jsonValue);
      bytes += Buffer.byteLength(JSON.stringify(row)) + 1;
      if (bytes > MOST_RESULT_MB * 2 ** 20) return { rows, truncated: 'bytes' };
      rows.push(row);
    }
  }
  return { rows };
}
