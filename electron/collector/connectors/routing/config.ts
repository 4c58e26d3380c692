import { z } from 'zod';
import { compileCondition, compileStatement, contextShownBy, define, errorMode } from '../../component/ottl';
import { hinted, listOf, neverHolds, orSkipped, ottlText } from '../../component/ottl';
import type { Condition, ContextName } from '../../component/ottl';
import { fail, OttlError } from '../../component/ottl/error';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { collectorIsBefore, remark, wouldNotStart } from '../../component/schema/reading';

const OTTL_CONTEXTS = ['resource', 'span', 'metric', 'datapoint', 'log'] as const;
const FUNCTIONS = { route: define([], () => undefined) };
const REQUEST_CONDITION = /^\s*request\["([^"]+)"\]\s*(==|!=)\s*"(.*)"\s*$/;

const fields = z.strictObject({
  context: z.enum([...OTTL_CONTEXTS, 'request', 'otelcol']).optional(),
  statement: z.string().min(1).optional(),
  condition: ottlText.optional(),
  action: z.enum(['move', 'copy']).default('move'),
  pipelines: z.array(z.string()).min(1),
});

type Fields = z.output<typeof fields>;

const route = fields.transform((entry, issues) => {
  const text = entry.statement ?? entry.condition ?? '';
  const test = orSkipped(
    issues,
    [entry.statement ? 'statement' : 'condition'],
    text,
    () => compileTest(entry),
    neverHolds(text),
  );
  return test ? { test, action: entry.action, pipelines: entry.pipelines } : z.NEVER;
});

export type Route = z.output<typeof route>;

function warnOfRepeats(routes: Route[], issues: z.RefinementCtx): void {
  const message = 'repeats an earlier route. It is kept here, but a Collector ignores it';
  const conditions = routes.map(({ test }) => `${test.context} ${test.text}`);
  for (const [index, condition] of conditions.entries()) {
    if (conditions.indexOf(condition) < index) remark(issues, [index], { message }, String(index));
  }
}

const matchOnce = z.boolean().superRefine((once, issues) => {
  const message = wouldNotStart('version 0.120 removed this key');
  if (once && !collectorIsBefore('0.120')) remark(issues, [], { message });
});

export const routingConfig = z.strictObject({
  table: hinted(z.array(route).min(1).superRefine(warnOfRepeats), { contexts: OTTL_CONTEXTS, functions: FUNCTIONS }),
  default_pipelines: listOf(z.string()),
  error_mode: errorMode.default('ignore'),
  match_once: noEffectWhen(matchOnce, (once) => !once, 'has no effect: give the routes "action: copy" instead'),
});

function compileTest({ context, statement, condition }: Fields): Condition {
  if (statement && condition) fail('a route takes a statement or a condition, not both');
  if (context === 'request') return requestTest(condition ?? '');
  const text = statement ?? condition ?? fail('a route needs a statement or a condition');
  const where = context === 'otelcol' ? 'resource' : (context ?? inferred(statement, condition));
  return (statement ? compileStatement : compileCondition)(text, where, FUNCTIONS);
}

/** Paths with no context in front are the resource's. */
function inferred(statement: string | undefined, condition = ''): ContextName {
  try {
    const sources = statement ? { statements: [statement] } : { conditions: [condition] };
    return contextShownBy(sources, OTTL_CONTEXTS, FUNCTIONS) ?? 'resource';
  } catch (error) {
    if (error instanceof OttlError) return 'resource';
    throw error;
  }
}

/** As in the Collector, a request without the header meets neither `==` nor `!=`. */
function requestTest(text: string): Condition {
  const [, name, operator, wanted] = REQUEST_CONDITION.exec(text) ?? [];
  if (name === undefined) fail('the request context needs a condition such as request["X-Tenant"] == "acme"');
  const meets = (value: string): boolean => (value === wanted) === (operator === '==');
  return {
    text,
    context: 'resource',
    run: ({ client }) => client?.metadata.get(name.toLowerCase())?.some(meets) ?? false,
  };
}
