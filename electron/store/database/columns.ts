/** Conversions that the tables share. */
import { padSpanId, padTraceId } from '../../otlp/ids';
import { raw } from './sql';
import type { Sql } from './sql';

export function traceIdText(id: bigint | null): string {
  return id === null ? '' : padTraceId(id.toString(16));
}

export function spanIdText(id: bigint | null): string {
  return id === null ? '' : padSpanId(id.toString(16));
}

export function traceIdSql(hex: string): Sql {
  return raw(`'${BigInt(`0x${hex}`)}'::UHUGEINT`);
}

export function spanIdSql(hex: string): Sql {
  return raw(`'${BigInt(`0x${hex}`)}'::UBIGINT`);
}

/** DuckDB's client drops a byte-order mark from the start of a string that it reads, so such text also goes in `rest`. */
export function survivesColumn(text: string): boolean {
  return text.charCodeAt(0) !== 0xfeff;
}

/** What a row gets from the writer, not from its record. */
export interface Arrival {
  key: bigint;
  sourceId: number;
  /** Stands in for a record that has no time of its own. */
  now: bigint;
}
