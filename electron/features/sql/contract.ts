import { z } from 'zod';
import { searchParams } from '../common/contract';
import type { Routes } from '../common/route';
import { DEFAULT_ROWS, DEFAULT_SECONDS, LONGEST_QUERY, MOST_ROWS, MOST_SECONDS } from './analysis/limits';

export type SqlValue = null | boolean | number | string | SqlValue[] | { [key: string]: SqlValue };

const SqlValue: z.ZodType<SqlValue> = z
  .union([
    z.null(),
    z.boolean(),
    z.number(),
    z.string(),
    z.array(z.lazy(() => SqlValue)),
    z.record(
      z.string(),
      z.lazy(() => SqlValue),
    ),
  ])
  .meta({
    id: 'SqlValue',
    description: 'A number that JSON cannot hold exactly is text. Times are ISO 8601, blobs base64, and maps objects',
  });

const SqlRequest = z.strictObject({
  sql: z.string().max(LONGEST_QUERY).describe('One query over `spans`, `logs` and `metric_points`'),
  limit: z.int().min(1).max(MOST_ROWS).default(DEFAULT_ROWS).describe('At most this many rows'),
  timeoutSeconds: z.number().positive().max(MOST_SECONDS).default(DEFAULT_SECONDS),
});
export type SqlRequest = z.output<typeof SqlRequest>;

const SqlResponse = z.object({
  columns: z.array(z.string()),
  types: z.array(z.string()).describe("Each column's SQL type"),
  rows: z.array(z.array(SqlValue)),
  truncated: z.enum(['rows', 'bytes']).optional().describe('The limit at which rows were left out. Absent if none was'),
});
export type SqlResponse = z.infer<typeof SqlResponse>;

export const SQL_ROUTES = {
  'POST /api/sql': {
    summary: 'Run one SQL query that reads the session. A search narrows its views to the records that match',
    params: searchParams,
    body: SqlRequest,
    response: SqlResponse,
  },
} satisfies Routes;
