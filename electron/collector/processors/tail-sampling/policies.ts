/** Policies that limit rates or combine others, and the decision that a list of policies comes to. */
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { clockOf } from '../../component/clock';
import type { Clock } from '../../component/clock';
import { watched } from '../../component/rules';
import type { RuleWatcher } from '../../component/rules';
import { noEffect } from '../../component/schema/schemas';
import { contentPolicies } from './content-policies';
import { ottlPolicy } from './ottl-policy';
import { policyType, sizeInBytes } from './trace';
import type { Policy, PolicyContext, Test, Trace } from './trace';

export interface Decision {
  isSampled: boolean;
  reason: string;
}

const rate = z.int().nonnegative();
const subPolicy: z.ZodType<Policy> = z.lazy(() => z.discriminatedUnion('type', subPolicyTypes));
const subPolicies = z.array(subPolicy).min(1);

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

const composite = z.strictObject({
  max_total_spans_per_second: rate,
  composite_sub_policy: subPolicies,
  rate_allocation: z.array(z.strictObject({ policy: z.string(), percent: rate.default(0) })).default([]),
  // The Collector, too, goes by the order of composite_sub_policy.
  policy_order: noEffect(),
});

/** The first sub-policy that matches decides, by whether its share of this second's spans has room. */
function compositeTest(settings: z.output<typeof composite>, context: PolicyContext): Test {
  const { max_total_spans_per_second: total, composite_sub_policy: policies, rate_allocation: allocation } = settings;
  const shares = policies.map(({ name, createTest }) => {
    const percent = allocation.findLast(({ policy }) => policy === name)?.percent;
    const limit = percent ? (Math.min(percent, 100) * total) / 100 : total / policies.length;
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
  policyType('and', z.strictObject({ and_sub_policy: subPolicies }), (settings, context) =>
    allOf(settings.and_sub_policy, context),
  ),
  policyType('not', z.strictObject({ not_sub_policy: subPolicy }), (settings, context) => {
    const test = settings.not_sub_policy.createTest(context);
    return (trace) => !test(trace);
  }),
  policyType(
    'rate_limiting',
    z.strictObject({ spans_per_second: rate, burst_capacity: rate.optional() }),
    (settings, context) =>
      tokenBucket(clockOf(context), settings.spans_per_second, settings.burst_capacity, ({ spanCount }) => spanCount),
  ),
  policyType(
    'bytes_limiting',
    z.strictObject({ bytes_per_second: rate, burst_capacity: rate.optional() }),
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
    z.discriminatedUnion('type', [
      ...subPolicyTypes,
      policyType('composite', composite, compositeTest),
      policyType('drop', z.strictObject({ drop_sub_policy: subPolicies }), (settings, context) =>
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
