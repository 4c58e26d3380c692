import { z } from 'zod';
import { limitParam, searchParams, sessionParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';

const Trait = z.object({
  key: z.string().describe('An attribute, or `service`, `name`, `status`, `severity`, `scope` or `body`'),
  operator: z.enum(['=', '>=', '<=', 'has', 'lacks']),
  value: z.string().describe('Empty for `has` and `lacks`'),
  search: z.string().describe('The search term that finds it'),
  selectedShare: z.number().describe('The share of the selection that has it, from 0 to 1'),
  restShare: z.number().describe('The share of the rest that has it'),
});
export type Trait = z.infer<typeof Trait>;

const Difference = Trait.extend({
  pValue: z.number().describe('How often chance would give such a gap, corrected for the number of values tested'),
  alike: z
    .array(Trait)
    .describe('Other values that mark nearly the same records, or only come with this one. The first twenty'),
}).meta({ id: 'Difference' });
export type Difference = z.infer<typeof Difference>;

const ExtraTime = z
  .object({
    service: z.string(),
    name: z.string(),
    extraNs: z.number(),
    selectedNs: z.number().describe("The operation's own time on the critical path, as a mean for each trace"),
    restNs: z.number(),
    selectedCalls: z.number().describe('As a mean for each trace'),
    restCalls: z.number(),
  })
  .meta({ id: 'ExtraTime' });
export type ExtraTime = z.infer<typeof ExtraTime>;

const Group = z.object({
  count: z.number(),
  sampled: z.number().describe('How many of them the shares are taken from'),
  medianNs: z.number().optional().describe('Of the duration of traces'),
});
export type Group = z.infer<typeof Group>;

const differences = z.array(Difference).describe('The strongest first');
const operations = z.array(ExtraTime).describe('Where the extra time went, the most first. Empty if there is little');
const summary = z.string().describe('What was compared and what came of it, in words');

const ExplainResponse = z.object({
  differences,
  operations,
  summary,
  selected: Group,
  rest: Group,
  isSampled: z.boolean().describe('Whether a group was too large to be read whole'),
  slowFromNs: z.number().optional().describe('With `slow`: the shortest duration that was selected'),
});
export type ExplainResponse = z.infer<typeof ExplainResponse>;

const TraceExplanation = z.object({
  summary,
  service: z.string().describe('Traces of one kind have roots with the same service and name'),
  name: z.string(),
  durationNs: z.number(),
  peers: z.number().describe('How many other traces are of its kind'),
  medianNs: z.number().optional().describe('Of the peers'),
  isSlow: z.boolean().describe('Whether it took at least a quarter longer than that'),
  operations,
  differences: differences.describe('Its values that set the slow traces of its kind apart, the strongest first'),
  unusual: z.array(Trait).describe('Its values that hardly any quicker peer has, where those agree on another'),
});
export type TraceExplanation = z.infer<typeof TraceExplanation>;

const duration = z.coerce.number<number | string>().nonnegative().optional();

export const EXPLAIN_ROUTES = {
  'GET /api/explain': {
    summary: 'Learn which values set a selection apart from the rest of a search',
    params: searchParams.extend({
      signal: z.enum(['traces', 'logs']).default('traces'),
      selection: z.string().default('').describe('A search. The fields that it names are left out of the differences'),
      slow: z.enum(['true', 'false']).optional().describe('Selects the slowest tenth of the traces'),
      minDuration: duration.describe('Selects traces by their whole duration, in nanoseconds'),
      maxDuration: duration.describe('The other end of that range'),
      selectedFrom: searchParams.shape.from.describe('Selects by time, in nanoseconds since the epoch'),
      selectedTo: searchParams.shape.to.describe('The other end of that range'),
      limit: limitParam,
    }),
    response: ExplainResponse,
  },
  'GET /api/traces/{traceId}/explain': {
    summary: 'Learn why a trace is slower than others of its kind',
    params: sessionParams.extend({ traceId: traceIdParam }),
    response: TraceExplanation,
  },
} satisfies Routes;
