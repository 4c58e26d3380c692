/** PromQL over a session's own time, as the editor, pinned queries, the CLI and MCP ask for it. */
import { z } from 'zod';
import { searchParams } from '../../common/contract';
import type { Routes } from '../../common/route';
import { QueryData } from '../contract';

const PromqlResponse = z.object({
  startMs: z.number().describe('The first time that was evaluated, since the epoch'),
  endMs: z.number(),
  stepMs: z.number().describe('0 for an instant query'),
  data: QueryData,
  total: z.number().describe('How many series there are, beyond the limit too'),
  notes: z.array(z.string()).describe("The evaluator's warnings and hints"),
});
export type PromqlResponse = z.infer<typeof PromqlResponse>;

const count = z.coerce.number<number>().int().positive();

export const SESSION_PROMQL_ROUTES = {
  'GET /api/promql': {
    summary:
      "Evaluate PromQL at the end of a time range, or across it. The default range is that of the session's points",
    params: searchParams.pick({ session: true, from: true, to: true }).extend({
      query: z.string('is required').describe('PromQL'),
      steps: count.max(2000).optional().describe('Makes it a range query of at most this many steps'),
      stepMs: count.optional().describe('Makes it a range query with this step, from the start of the range'),
      limit: count
        .max(100_000)
        .default(1000)
        .describe('At most this many series: of a range, those with the highest peaks'),
    }),
    response: PromqlResponse,
  },
} satisfies Routes;
