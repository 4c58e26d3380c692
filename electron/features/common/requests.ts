/** Reading and checking what a request says. */
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { z } from 'zod';
import { messageOf } from '../../shared/errors';
import type { Database } from '../../store/database/database';
import type { Search } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import type { StoreContext } from './context';

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 100_000;

const nanos = z
  .string()
  .regex(/^\d{1,20}$/, 'expected nanoseconds since the epoch')
  .transform(BigInt);
const searchParams = z.object({ q: z.string().default(''), from: nanos.optional(), to: nanos.optional() });
const limitParam = z.object({ limit: z.coerce.number().int().positive().default(DEFAULT_LIMIT) });

function checked<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const problems = result.error.issues.map(({ path, message }) => `${path.join('.') || 'the body'}: ${message}`);
  throw new HTTPException(400, { message: problems.join('; ') });
}

/** An empty parameter counts as absent. */
export function queryOf<T>(c: Context, schema: z.ZodType<T>): T {
  return checked(schema, Object.fromEntries(Object.entries(c.req.query()).filter(([, value]) => value !== '')));
}

export async function bodyOf<T>(c: Context, schema: z.ZodType<T>): Promise<T> {
  const body: unknown = await c.req.json().catch(() => {
    throw new HTTPException(400, { message: 'The body is not JSON.' });
  });
  return checked(schema, body);
}

export function searchOf(c: Context): Search {
  const { q, from, to } = queryOf(c, searchParams);
  return { terms: parseSearch(q), from, to };
}

export function limitOf(c: Context): number {
  return Math.min(queryOf(c, limitParam).limit, MAX_LIMIT);
}

export async function databaseOf(c: Context, { sessions }: StoreContext): Promise<Database> {
  return (await sessions.get(c.req.query('session'))).database;
}

export function traceIdOf(c: Context): string {
  const traceId = (c.req.param('traceId') ?? '').toLowerCase().padStart(32, '0');
  if (!/^[0-9a-f]{32}$/.test(traceId)) throw new HTTPException(400, { message: 'A trace id is 32 hex digits.' });
  return traceId;
}

export function searchFrom({ q, from, to }: { q: string; from?: bigint; to?: bigint }): Search {
  return { terms: parseSearch(q), from, to };
}

export async function databaseFor({ sessions }: StoreContext, { session }: { session?: string }): Promise<Database> {
  return (await sessions.get(session)).database;
}

/** For `catch`: the request was well formed, but what it asked for did not work. */
export function unprocessable(error: unknown): never {
  throw new HTTPException(422, { message: messageOf(error) });
}

export function badRequest(message: string): HTTPException {
  return new HTTPException(400, { message });
}

export function notFound(message: string): HTTPException {
  return new HTTPException(404, { message });
}
