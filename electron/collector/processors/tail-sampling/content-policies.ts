/** Policies that look at what a trace holds. */
import { z } from 'zod';
import { getAttribute } from '../../../otlp/attributes';
import { forEachItem } from '../../../otlp/batch';
import { fromHex } from '../../../otlp/bytes';
import { STATUS_CODES } from '../../../otlp/model';
import type { Attributed, Value } from '../../../otlp/model';
import { textMatcher } from '../../component/matching/values';
import { parseTraceState } from '../../component/sampling/trace-state';
import { remark } from '../../component/schema/reading';
import { noEffect } from '../../component/schema/schemas';
import { policyType, someSpan } from './trace';
import type { Test, Trace } from './trace';

const FLAG_SAMPLED = 1;

const count = z.int().nonnegative().default(0);
const bound = z.union([z.number().transform(Math.trunc), z.bigint()]).optional();
const key = z
  .string()
  .default('')
  .superRefine((text, issues) => void (text || remark(issues, [], { message: 'is missing, so nothing matches' })));
const values = z
  .array(z.string())
  .default([])
  .superRefine((list, issues) => void (list.length || remark(issues, [], { message: 'is empty, so nothing matches' })));
const attributeFields = { key, invert_match: z.boolean().default(false) };

/** Whether any span or resource has a matching value or, inverted, none has. */
function attributeTest(
  { key, invert_match: invert }: { key: string; invert_match: boolean },
  matches: (value: Value) => boolean,
): Test {
  const has = ({ attributes }: Attributed): boolean => {
    const value = getAttribute(attributes, key);
    return value !== undefined && matches(value);
  };
  return (trace) => (trace.groups.some(({ resource }) => has(resource)) || someSpan(trace, has)) !== invert;
}

function durationMs({ groups }: Trace): number {
  let start = 0n;
  let end = 0n;
  forEachItem(groups, ({ startTime, endTime }) => {
    if (start === 0n || startTime < start) start = startTime;
    if (endTime > end) end = endTime;
  });
  return Number((end - start) / 1_000_000n);
}

function fnv1a64(bytes: Iterable<number>, hash = 0xcbf29ce484222325n): bigint {
  for (const byte of bytes) hash = BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return hash;
}

export const contentPolicies = [
  policyType('always_sample', z.strictObject({}), () => () => true),
  policyType(
    'trace_flags',
    z.strictObject({}),
    () => (trace) => someSpan(trace, ({ flags }) => (flags & FLAG_SAMPLED) !== 0),
  ),
  policyType(
    'latency',
    z.strictObject({ threshold_ms: z.int().default(0), upper_threshold_ms: count }),
    (settings) => (trace) => {
      const ms = durationMs(trace);
      return ms > settings.threshold_ms && ms <= (settings.upper_threshold_ms || Infinity);
    },
  ),
  policyType(
    'span_count',
    z.strictObject({ min_spans: count, max_spans: count }),
    ({ min_spans: min, max_spans: max }) =>
      ({ spanCount }) =>
        spanCount >= min && spanCount <= (max || Infinity),
  ),
  policyType(
    'status_code',
    z.strictObject({ status_codes: z.array(z.enum(['OK', 'ERROR', 'UNSET'])).min(1) }),
    (settings) => {
      const codes = settings.status_codes.map((name) => STATUS_CODES.findIndex((code) => code === name.toLowerCase()));
      return (trace) => someSpan(trace, ({ statusCode }) => codes.includes(statusCode));
    },
  ),
  policyType(
    'trace_state',
    z.strictObject({ key, values }),
    ({ key, values }) =>
      (trace) =>
        someSpan(trace, ({ traceState }) => {
          const value = parseTraceState(traceState)?.get(key);
          return value !== undefined && values.includes(value);
        }),
  ),
  policyType(
    'probabilistic',
    z.strictObject({ hash_salt: z.string().default(''), sampling_percentage: z.number().default(0) }),
    (settings) => {
      const salted = fnv1a64(Buffer.from(settings.hash_salt || 'default-hash-seed'));
      return ({ id }) => fnv1a64(fromHex(id), salted) < (settings.sampling_percentage / 100) * 2 ** 64;
    },
  ),
  policyType(
    'string_attribute',
    z.strictObject({
      ...attributeFields,
      values,
      enabled_regex_matching: z.boolean().default(false),
      cache_max_size: noEffect(),
    }),
    (settings) => {
      const hasValues = settings.values.length > 0;
      const matches = textMatcher(settings.enabled_regex_matching ? 'regexp' : 'strict', settings.values);
      return attributeTest(
        settings,
        (value) => hasValues && typeof value === 'string' && value !== '' && matches(value),
      );
    },
  ),
  // As in the Collector, a bound of 0 is no bound, and a value of another type reads as 0 or false.
  policyType(
    'numeric_attribute',
    z.strictObject({ ...attributeFields, min_value: bound, max_value: bound }),
    (settings) => {
      const { min_value: min, max_value: max } = settings;
      if (!min && !max) throw new Error('needs a min_value or a max_value other than 0');
      return attributeTest(settings, (value) => {
        const int = typeof value === 'bigint' ? value : 0n;
        return int >= (min || -Infinity) && int <= (max || Infinity);
      });
    },
  ),
  policyType(
    'boolean_attribute',
    z.strictObject({ ...attributeFields, value: z.boolean().default(false) }),
    (settings) => attributeTest(settings, (value) => (value === true) === settings.value),
  ),
];
