/** Says what a schema found wrong in plain sentences, where the schema has no wording of its own. */
import { z } from 'zod';
import { didYouMean } from '../../../shared/suggest';
import { NO_BREAK_SPACE } from '../paste-marks';

const TYPE_NAMES: Record<string, string> = {
  array: 'a list',
  bigint: 'a number',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'a map',
  record: 'a map',
  string: 'text',
};

function either(choices: readonly unknown[]): string {
  const names = [...new Set(choices.map(String))].filter(Boolean);
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} or ${names.at(-1)}` : names.join();
}

function adviceOnText(expected: string[], input: unknown): string {
  if (typeof input !== 'string') return '';
  if (input.includes('\u00a0')) return `: it holds ${NO_BREAK_SPACE}`;
  return expected.includes('number') && /^-?[\d.]+$/.test(input) ? ': write it without quotes' : '';
}

/** Text is not quoted back, since it may be a secret. */
function wrongType(expected: string[], input: unknown): string {
  if (input === undefined || input === null) return 'is required';
  const isPlain = typeof input === 'number' || typeof input === 'boolean' || typeof input === 'bigint';
  const actual = isPlain ? String(input) : TYPE_NAMES[Array.isArray(input) ? 'array' : typeof input];
  const advice = isPlain && expected.includes('string') ? ': put it in quotes' : adviceOnText(expected, input);
  return `must be ${either(expected.map((type) => TYPE_NAMES[type] ?? type))}, not ${actual}${advice}`;
}

function wrongChoice(choices: readonly unknown[], input: unknown): string {
  if (input === undefined) return `is required: ${either(choices)}`;
  const given = typeof input === 'string' ? `, not "${input}"${didYouMean(input, choices.map(String))}` : '';
  return `must be ${either(choices)}${given}`;
}

function noBranchFits(issue: z.core.$ZodRawIssue<z.core.$ZodIssueInvalidUnion>): string {
  const { discriminator, input, errors } = issue;
  if (discriminator !== undefined && 'options' in issue && Array.isArray(issue.options)) {
    return wrongChoice(issue.options, Reflect.get(Object(input) as object, discriminator));
  }
  const types = errors
    .flat()
    .flatMap((each) => (each.code === 'invalid_type' && each.path.length === 0 ? each.expected : []));
  return types.length === errors.length ? wrongType(types, input) : 'has none of the forms that it can take';
}

/** For unknown keys, a line for each. */
const wording: z.core.$ZodErrorMap = (issue) => {
  switch (issue.code) {
    case 'invalid_type':
      return wrongType([issue.expected], issue.input);
    case 'invalid_value':
      return wrongChoice(issue.values, issue.input);
    case 'invalid_union':
      return noBranchFits(issue);
    case 'too_small':
      if (issue.origin === 'string')
        return issue.minimum === 1 ? 'must not be empty' : `needs at least ${issue.minimum} characters`;
      if (issue.origin === 'array')
        return `needs at least ${issue.minimum === 1 ? 'one entry' : `${issue.minimum} entries`}`;
      return `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
    case 'too_big':
      if (issue.origin === 'string') return `takes at most ${issue.maximum} characters`;
      if (issue.origin === 'array') return `takes at most ${issue.maximum} entries`;
      return `must be ${issue.inclusive ? 'at most' : 'less than'} ${issue.maximum}`;
    case 'invalid_format':
      return issue.format === 'regex' ? `must match ${issue.pattern}` : `is not a valid ${issue.format}`;
    case 'unrecognized_keys': {
      const known = issue.inst instanceof z.ZodObject ? Object.keys(issue.inst.shape) : [];
      return issue.keys.map((key) => `unknown key${didYouMean(key, known)}`).join('\n');
    }
    default:
      return undefined;
  }
};

/** The wording is zod's default while this runs, so that it also reaches a schema that parses inside a transform. */
export function parseWorded<T>(schema: z.ZodType<T>, input: unknown): { data?: T; issues: z.core.$ZodIssue[] } {
  const { customError } = z.config();
  z.config({ customError: wording });
  try {
    const { data, error } = schema.safeParse(input);
    return { data, issues: error?.issues ?? [] };
  } finally {
    z.config({ customError });
  }
}
