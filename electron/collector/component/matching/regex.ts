/** Users' regular expressions: the Collector's RE2 syntax, matched in linear time. */
import type { RE2JS } from 're2js';
import { z } from 'zod';
import { messageOf } from '../../../shared/errors';
import { compileRegex, type GroupReader } from '../../../shared/regex';

export { compileRegex, expandTemplate, type GroupReader } from '../../../shared/regex';

/** `test` looks for a match anywhere in the text, as Go's MatchString does. */
export type Regex = RE2JS;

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
