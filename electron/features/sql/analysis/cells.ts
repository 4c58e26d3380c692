import type { SqlResponse, SqlValue } from '../contract';
import { MOST_RESULT_MB } from './limits';

export function sqlValueText(value: SqlValue): string {
  if (value === null) return 'NULL';
  return typeof value === 'object' ? JSON.stringify(value) : String(value);
}

/** By the type, since a number that JSON can't hold comes as text. */
export const isNumberType = (type = ''): boolean =>
  /^(U?(TINYINT|SMALLINT|INTEGER|BIGINT|HUGEINT)|BIGNUM|FLOAT|DOUBLE|DECIMAL\([\d, ]+\))$/.test(type);

export function truncationNote({ rows, truncated }: SqlResponse): string | undefined {
  if (!truncated) return undefined;
  const shown = `Only the first ${rows.length === 1 ? 'row is' : `${rows.length.toLocaleString('en')} rows are`} shown`;
  return truncated === 'rows'
    ? `${shown}: the query has more.`
    : `${shown}: a result holds at most ${MOST_RESULT_MB} MB.`;
}
