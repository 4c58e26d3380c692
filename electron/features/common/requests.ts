/** From a request's checked parameters to the store, and the errors that handlers share. */
import { HTTPException } from 'hono/http-exception';
import { messageOf } from '../../shared/errors';
import type { Database } from '../../store/database/database';
import type { Search } from '../../store/search/filter';
import { parseSearch } from '../../store/search/syntax/parse';
import type { StoreContext } from './context';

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
