/** Policies that limit rates or combine others, and the decision that a list of policies comes to. */
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { clockOf } from '../../component/clock';
import type { Clock } from '../../component/clock';
import { watched } from '../../component/rules';
import type { RuleWatcher } from '../../component/rules';
import { withLeftovers } from '../../component/schema/leftovers';
import { remark, wouldNotStart } from '../../component/schema/reading';
import { noEffect } from '../../component/schema/schemas';
import { contentPolicies } from './content-policies';
import { ottlPolicy } from './ottl-policy';
import { policyType, sizeInBytes } from './trace';
import type { Policy, PolicyContext, PolicyType, Test, Trace } from './trace';

export interface Decision {
  isSampled: boolean;
  reason: string;
}

const rate = z.int().nonnegative();
const subPolicy: z.ZodType<Policy> = z.lazy(() => oneOf(subPolicyTypes));

/** The Collector nests only some types in each other. */
function subPolicyExcept(parent: string, ...refused: string[]): z.ZodType<Policy> {
  return subPolicy.superRefine(({ name, type }, issues) => {
    if (refused.includes(type))
      remark(issues, ['type'], { message: wouldNotStart(`${parent} can't hold ${type}`) }, name);
  });
}

const subPoliciesExcept = (parent: string, refused: string): z.ZodType<Policy[]> =>
  z.array(subPolicyExcept(parent, refused)).default([]);

function oneOf([first, ...rest]: readonly [PolicyType, ...PolicyType[]]): z.ZodType<Policy> {
  const hasOnlyKnownKeys = ({ settings }: PolicyType, value: unknown): boolean =>
    !settings.safeParse(value).error?.issues.some(({ code }) => code === 'unrecognized_keys');
  return withLeftovers(
    z.discriminatedUnion('type', [first.schema, ...rest.map(({ schema }) => schema)]),
    'type',
    (type) => ['name', 'type', type],
    (key, value) => [first, ...rest].some((each) => each.type === key && hasOnlyKnownKeys(each, value)),
  );
}

/** Starts full, and holds two seconds' worth unless told otherwise. */
function tokenBucket(
  clock: Clock,
  perSecond: number,
  burst: number | undefined,
  costOf: (trace: Trace) => number,
): Test {
  const capacity = burst || 2 * perSecond;
  let tokens = capacity;
  let filledAt = clock.elapsed();
  return (trace) => {
    const now = clock.elapsed();
    tokens = Math.min(capacity, tokens + ((now - filledAt) / 1000) * perSecond);
    filledAt = now;
    const cost = costOf(trace);
    if (cost > tokens) return false;
    tokens -= cost;
    return true;
  };
}

function allOf(policies: Policy[], context: PolicyContext): Test {
  const tests = policies.map(({ createTest }) => createTest(context));
  return (trace) => tests.every((test) => test(trace));
}

const composite = z
  .strictObject({
    max_total_spans_per_second: rate.default(0),
    composite_sub_policy: subPoliciesExcept('composite', 'not'),
    rate_allocation: z.array(z.strictObject({ policy: z.string().default(''), percent: rate.default(0) })).default([]),
    // The Collector, too, goes by the order of composite_sub_policy.
    policy_order: noEffect(),
  })
  .superRefine(({ composite_sub_policy: policies, rate_allocation: allocation }, issues) => {
    for (const [index, { name }] of policies.entries()) {
      if (allocation.some(({ policy }) => policy === name)) continue;
      const message = `"${name}" has no rate_allocation, so as in the Collector the traces that it matches are not sampled`;
      remark(issues, ['composite_sub_policy', index], { message });
    }
  });

/** The first sub-policy that matches decides, by whether its share of this second's spans has room. */
function compositeTest(settings: z.output<typeof composite>, context: PolicyContext): Test {
  const { max_total_spans_per_second: total, composite_sub_policy: policies, rate_allocation: allocation } = settings;
  const shares = policies.map(({ name, createTest }) => {
    const percent = allocation.findLast(({ policy }) => policy === name)?.percent;
    const limit =
      percent === undefined ? 0 : percent ? (Math.min(percent, 100) * total) / 100 : total / policies.length;
    return { test: createTest(context), limit, used: 0, second: 0 };
  });
  return (trace) => {
    const share = shares.find(({ test }) => test(trace));
    if (!share) return false;
    const second = Math.floor(clockOf(context).now() / 1000);
    if (share.second !== second) Object.assign(share, { second, used: 0 });
    if (share.used + trace.spanCount > share.limit) return false;
    share.used += trace.spanCount;
    return true;
  };
}

const subPolicyTypes = [
  policyType('and', z.strictObject({ and_sub_policy: subPoliciesExcept('and', 'and') }), (settings, context) =>
    allOf(settings.and_sub_policy, context),
  ),
  policyType('not', z.strictObject({ not_sub_policy: subPolicyExcept('not', 'and', 'not') }), (settings, context) => {
    const test = settings.not_sub_policy.createTest(context);
    return (trace) => !test(trace);
  }),
  policyType(
    'rate_limiting',
    z.strictObject({ spans_per_second: rate.default(0), burst_capacity: rate.optional() }),
    (settings, context) =>
      tokenBucket(clockOf(context), settings.spans_per_second, settings.burst_capacity, ({ spanCount }) => spanCount),
  ),
  policyType(
    'bytes_limiting',
    z.strictObject({ bytes_per_second: rate.default(0), burst_capacity: rate.optional() }),
    (settings, context) =>
      tokenBucket(clockOf(context), settings.bytes_per_second, settings.burst_capacity, ({ groups }) =>
        sizeInBytes(groups),
      ),
  ),
  ottlPolicy,
  ...contentPolicies,
] as const;

export const policies = z
  .array(
    oneOf([
      ...subPolicyTypes,
      policyType('composite', composite, compositeTest),
      policyType('drop', z.strictObject({ drop_sub_policy: subPoliciesExcept('drop', 'and') }), (settings, context) =>
        allOf(settings.drop_sub_policy, context),
      ),
    ]),
  )
  .refine((list) => list.every(({ name }) => name !== ''), 'each policy needs a name')
  .refine((list) => new Set(list.map(({ name }) => name)).size === list.length, 'two policies have the same name');

/** A trace is sampled if any policy matches it, unless a `drop` policy does. A policy that fails does not match. */
export function createDecider(
  list: Policy[],
  stopAtFirstMatch: boolean,
  context: PolicyContext & RuleWatcher,
): (trace: Trace) => Decision {
  const tests = list.map(({ name, type, createTest }) => {
    const isSampled = type !== 'drop';
    const reason = `${isSampled ? 'sampled' : 'dropped'} by policy ${name}`;
    return { text: name, run: createTest(context), decision: { isSampled, reason } };
  });
  const rules = watched(context, 'policy', tests).sort(
    (a, b) => Number(a.decision.isSampled) - Number(b.decision.isSampled),
  );
  const unmatched = { isSampled: false, reason: `no policy sampled it (${list.map(({ name }) => name).join(', ')})` };
  return (trace) => {
    let decided: Decision | undefined;
    let fallback = unmatched;
    // Later policies still see a sampled trace, since it counts against their rate limits.
    for (const { text: name, run: test, decision } of rules) {
      try {
        if (test(trace)) decided ??= decision;
      } catch (error) {
        fallback = { isSampled: false, reason: `${unmatched.reason}; policy ${name} failed: ${messageOf(error)}` };
      }
      if (decided && (stopAtFirstMatch || !decided.isSampled)) break;
    }
    return decided ?? fallback;
  };
}
