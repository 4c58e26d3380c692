import { RE2JS } from 're2js';
import { distinctAttributes } from '../../../../otlp/attributes';
import type { Attribute } from '../../../../otlp/model';
import { compileRegex, expandTemplate, replaceMatches, type Regex } from '../../matching/regex';
import { fail } from '../error';
import { asMap, asString } from '../values';
import { warnRefused } from '../warnings';
import { checkedLate, choice, define, editableMap, optional, parameter, regex, slot, text } from './define';
import type { Functions, Parameter, Slot } from './define';
import { sprintf } from './format';

type Rewrite = (text: string) => string;

const GLOB_PART = /\\(.)|\[(!?)([^\]]+)\]|./gs;
const GLOB_WILDCARDS: Record<string, string> = { '*': '.*', '?': '.' };
const GLOB_CHOICES: Record<string, string> = { '{': '(?:', ',': '|', '}': ')' };

/** `*`, `?`, `[a-z]`, `[!a-z]` and `{a,b}`, over the whole text. `*` matches `/` too. */
const glob = parameter((value) => {
  let braces = 0;
  const source = asString(value).replace(GLOB_PART, (part, escaped?: string, not?: string, set?: string) => {
    if (set !== undefined) return `[${not ? '^' : ''}${set.replace(/[\\^[]/g, '\\$&')}]`;
    if (part === '[') warnRefused('the glob has a [ that is never closed; write \\\\[');
    if (part === '{') braces++;
    const special = (braces > 0 ? GLOB_CHOICES[part] : undefined) ?? GLOB_WILDCARDS[part];
    if (part === '}' && braces > 0) braces--;
    return special ?? RE2JS.quote(escaped ?? part);
  });
  return compileRegex(`(?s)^(?:${source}${')'.repeat(braces)})$`);
});

const converter: Parameter<Rewrite> = {
  name: 'function',
  bind(node, binder) {
    const convert = binder.converter(node);
    return (target) => (input) => asString(convert(target, input));
  },
};

const format = parameter((value): Rewrite => {
  const written = asString(value);
  if (!written.includes('%s') || /%[^s]/.test(written)) fail('expected %s and no other %');
  return (input) => sprintf(written, [input]);
});

const REPLACEMENT = [
  text('replacement'),
  optional(converter),
  optional(checkedLate(format('replacement_format'))),
] as const;

/** As in the Collector, the format counts only together with a function. */
function finish(replacement: string, convert?: Rewrite, wrap?: Rewrite): string {
  if (!convert) return replacement;
  return wrap ? wrap(convert(replacement)) : convert(replacement);
}

function wholeText(pattern: Regex, replacement: string, convert?: Rewrite, wrap?: Rewrite): Rewrite {
  return (input) => (pattern.test(input) ? finish(replacement, convert, wrap) : input);
}

function eachMatch(pattern: Regex, template: string, convert?: Rewrite, wrap?: Rewrite): Rewrite {
  return (input) =>
    replaceMatches(pattern, input, (group) => finish(expandTemplate(pattern, template, group), convert, wrap));
}

function rewriteSlot(target: Slot, rewrite: Rewrite): void {
  const value = target.get();
  if (typeof value === 'string') target.set(rewrite(value));
}

function rewriteValues(entries: Attribute[], rewrite: Rewrite): void {
  for (const entry of entries) if (typeof entry.value === 'string') entry.value = rewrite(entry.value);
}

export const replaceEditors: Functions = {
  replace_all_matches: define(
    [editableMap('target'), glob('pattern'), ...REPLACEMENT],
    ({ entries }, pattern, replacement, convert, wrap) =>
      rewriteValues(entries, wholeText(pattern, replacement, convert, wrap)),
  ),
  replace_all_patterns: define(
    [slot('target'), choice('mode', ['key', 'value']), regex('regex_pattern'), ...REPLACEMENT],
    (target, mode, pattern, replacement, convert, wrap) => {
      const { entries } = asMap(target.get());
      const rewrite = eachMatch(pattern, replacement, convert, wrap);
      if (mode === 'value') rewriteValues(entries, rewrite);
      else target.set({ entries: distinctAttributes(entries.map(({ key, value }) => ({ key: rewrite(key), value }))) });
    },
  ),
  replace_match: define(
    [slot('target'), glob('pattern'), ...REPLACEMENT],
    (target, pattern, replacement, convert, wrap) =>
      rewriteSlot(target, wholeText(pattern, replacement, convert, wrap)),
  ),
  replace_pattern: define(
    [slot('target'), regex('regex_pattern'), ...REPLACEMENT],
    (target, pattern, replacement, convert, wrap) =>
      rewriteSlot(target, eachMatch(pattern, replacement, convert, wrap)),
  ),
};
