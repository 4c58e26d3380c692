/** The Collector's decoder takes more than a schema does. These are the values that it would have made of the rest. */
import type { z } from 'zod';

const ZERO_VALUES: Record<string, () => unknown> = {
  array: () => [],
  boolean: () => false,
  number: () => 0,
  object: () => ({}),
  record: () => ({}),
  string: () => '',
};

function expectedTypes(issue: z.core.$ZodIssue): string[] {
  if (issue.code === 'invalid_union')
    return issue.errors.flat().flatMap((each) => (each.path.length > 0 ? [] : expectedTypes(each)));
  if (issue.code === 'invalid_value') return ['choice'];
  return issue.code === 'invalid_type' ? [issue.expected] : [];
}

/** What to try in place of a value that raised this issue. `text` is what a whole-value reference held. */
export function coerce(issue: z.core.$ZodIssue, value: unknown, text?: string): { value: unknown } | undefined {
  const expected = expectedTypes(issue);
  if (expected.length === 0) return undefined;
  const zero = ZERO_VALUES[expected.includes('number') ? 'number' : (expected[0] ?? '')]?.();
  const isEmptyNumber = value === null && typeof zero === 'number';
  const takesText = expected.includes('string') || (expected.includes('choice') && value !== null);

  if (text !== undefined && typeof value !== 'string' && takesText && !isEmptyNumber) return { value: text };
  // An empty number or switch is zero. Anything else is first tried as absent, so that its default applies.
  if (value === null) return { value: zero === 0 || zero === false ? zero : undefined };
  if (value === undefined) return zero === undefined ? undefined : { value: zero };
  if (typeof value === 'string' && expected.includes('array')) return { value: value === '' ? [] : value.split(',') };
  if (typeof value === 'bigint' && expected.includes('number')) return { value: Number(value) };
  if (typeof value === 'number' && expected.includes('int') && value % 1) return { value: Math.trunc(value) };
  return undefined;
}
