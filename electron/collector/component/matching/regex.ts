/** Users' regular expressions: the Collector's RE2 syntax, matched in linear time. */
import { RE2JS } from 're2js';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';

/** `test` looks for a match anywhere in the text, as Go's MatchString does. */
export type Regex = RE2JS;

const LONGEST_REMEMBERED = 128;
const MOST_REMEMBERED = 1024;

/** Keys, and most values, recur on every record, and a look-up is far quicker than a match. */
function rememberingVerdicts(pattern: Regex): Regex {
  const test = pattern.test.bind(pattern);
  const verdicts = new Map<string, boolean>();
  pattern.test = (text: string): boolean => {
    if (text.length > LONGEST_REMEMBERED) return test(text);
    let verdict = verdicts.get(text);
    if (verdict === undefined) {
      if (verdicts.size === MOST_REMEMBERED) verdicts.clear();
      verdicts.set(text, (verdict = test(text)));
    }
    return verdict;
  };
  return pattern;
}

/** Throws an error that quotes the pattern. */
export function compileRegex(pattern: string): Regex {
  try {
    return rememberingVerdicts(RE2JS.compile(pattern));
  } catch (error) {
    const cause = messageOf(error).replace('error parsing regexp: ', '');
    throw new Error(`${JSON.stringify(pattern)} is not an RE2 regular expression: ${cause}`, { cause: error });
  }
}

/** A zod transform that reports what `build` throws as a fault of the config section. */
export function compiled<In, Out>(build: (input: In) => Out): (input: In, context: z.RefinementCtx) => Out {
  return (input, context) => {
    try {
      return build(input);
    } catch (error) {
      context.addIssue({ code: 'custom', message: messageOf(error) });
      return z.NEVER;
    }
  };
}

export const regex = z.string().transform(compiled(compileRegex));

/** The named groups of the first match. A group that took no part in it is empty. */
export function namedCaptures(pattern: Regex, text: string): [name: string, text: string][] | undefined {
  const matcher = pattern.matcher(text);
  if (!matcher.find()) return undefined;
  return Object.entries(pattern.namedGroups())
    .sort(([, a], [, b]) => a - b)
    .map(([name, index]) => [name, matcher.group(index) ?? '']);
}

export type GroupReader = (group: number) => string;

/** Replaces every match. As in Go, an empty match right after another match does not count. */
export function replaceMatches(pattern: Regex, text: string, replace: (group: GroupReader) => string): string {
  if (!pattern.test(text)) return text;
  const matcher = pattern.matcher(text);
  const group: GroupReader = (index) => (index <= pattern.groupCount() ? (matcher.group(index) ?? '') : '');
  let result = '';
  let end = -1;
  while (matcher.find()) {
    if (matcher.end() === end) continue;
    result += text.slice(Math.max(end, 0), matcher.start()) + replace(group);
    end = matcher.end();
  }
  return result + text.slice(Math.max(end, 0));
}

/** Fills in Go's `$1`, `${1}`, `$name`, `${name}` and `$$`. An unknown group is empty. */
export function expandTemplate(pattern: Regex, template: string, group: GroupReader): string {
  return template.replace(/\$(?:\$|\{(\w+)\}|(\w+))/g, (_, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    if (name === undefined) return '$';
    const index = /^\d+$/.test(name) ? Number(name) : pattern.namedGroups()[name];
    return typeof index === 'number' ? group(index) : '';
  });
}
