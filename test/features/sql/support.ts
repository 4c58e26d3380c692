import type { SqlResponse } from '../../../electron/features/sql/contract';
import type { Client } from '../../support/client';

export const query = (engine: Client, sql: string, params = '', more = {}) =>
  engine.call<SqlResponse>('POST', `/api/sql?${params}`, { sql, ...more });

/** The rows, as objects. */
export async function records(engine: Client, sql: string, params = '') {
  const { columns, rows } = await query(engine, sql, params);
  return rows.map((row) => Object.fromEntries(columns.map((name, index) => [name, row[index]])));
}

export async function refusal(engine: Client, sql: string, more = {}) {
  const response = await engine.request('POST', '/api/sql', { sql, ...more });
  return [response.status, ((await response.json()) as any).error?.message];
}
