/** Go's regular expressions, which match in linear time. */
import { RE2JS } from 're2js';
import { messageOf } from './errors';

const LONGEST_REMEMBERED = 128;
const MOST_REMEMBERED = 1024;

/** Keys, and most values, recur on every record, and a look-up is far quicker than a match. */
function rememberingVerdicts(pattern: RE2JS): RE2JS {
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
export function compileRegex(pattern: string): RE2JS {
  try {
    return rememberingVerdicts(RE2JS.compile(pattern));
  } catch (error) {
    const cause = messageOf(error).replace('error parsing regexp: ', '');
    throw new Error(`${JSON.stringify(pattern)} is not an RE2 regular expression: ${cause}`, { cause: error });
  }
}

export type GroupReader = (group: number) => string;

/** Fills in Go's `$1`, `${1}`, `$name`, `${name}` and `$$`. An unknown group is empty. */
export function expandTemplate(pattern: RE2JS, template: string, group: GroupReader): string {
  return template.replace(/\$(?:\$|\{(\w+)\}|(\w+))/g, (_, braced?: string, bare?: string) => {
    const name = braced ?? bare;
    if (name === undefined) return '$';
    const index = /^\d+$/.test(name) ? Number(name) : pattern.namedGroups()[name];
    return typeof index === 'number' ? group(index) : '';
  });
}
