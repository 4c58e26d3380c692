import { z } from 'zod';
import type { Counts, SearchParams } from '../../features/common/contract';
import type { Connection } from '../connection/connection';

interface Tool<Input extends z.ZodObject> {
  name: string;
  description: string;
  input: Input;
  /** What it reads, if that is of one kind. */
  kind?: keyof Counts;
  answer: (api: Connection, args: z.output<Input>) => Promise<string>;
}

/** Hides the type of the arguments, so that all tools fit in one list. */
export function defineTool<Input extends z.ZodObject>(tool: Tool<Input>): Tool<z.ZodObject> {
  return { ...tool, answer: (api, args) => tool.answer(api, tool.input.parse(args)) };
}

const SEARCH_HELP = `A search, such as: service=cart status=error duration>100ms http.route="/pay" timeout
Terms are ANDed; OR, NOT and brackets combine them, and * is a wildcard. {A} > {B} is a span with a child, >> with a descendant.
Operators: = != > >= < <= ~ (regex), and has:key. A bare word is a text search, and -term excludes.
Fields: service name kind status duration severity body scope (the logger or library) trace_id span_id; any other key is an attribute, also of a span event, or a path into one, as in body.user.id.`;

export const sessionInput = z.object({
  session: z.string().optional().describe('A session id or name. Default: the live one, or else the newest with data.'),
});

export const searchInput = sessionInput.extend({
  query: z.string().optional().describe(SEARCH_HELP),
  lastSeconds: z.number().positive().max(1e9).optional().describe('Only this much of the recent past. Default: all.'),
  limit: z.int().min(1).max(100).default(20),
});

export function searchParams({ query, lastSeconds, limit }: z.output<typeof searchInput>): SearchParams {
  const from = lastSeconds ? `${Math.round(Date.now() - lastSeconds * 1000)}000000` : undefined;
  return { q: query, from, limit };
}
