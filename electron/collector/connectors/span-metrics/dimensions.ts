import { z } from 'zod';
import { distinctAttributes, getAttribute } from '../../../otlp/attributes';
import type { Attribute } from '../../../otlp/model';
import { compiled, compileRegex, type Regex } from '../../component/matching/regex';

export const STANDARD_DIMENSIONS = ['service.name', 'span.name', 'span.kind', 'status.code', 'collector.instance.id'];

const GLOB_TOKENS: Record<string, string> = { '**': '.*', '*': '[^.]*', '?': '[^.]' };

/** `*` and `?` stay within one part of a dotted name, and `**` does not. */
function compileGlob(glob: string): Regex {
  const translate = (part: string): string =>
    part.replace(/\*\*|\{[^{}]*\}|\[[^\]]+\]|\W/g, (token) => {
      if (token.length > 1 && token[0] === '{') return `(?:${token.slice(1, -1).split(',').map(translate).join('|')})`;
      if (token.length > 1 && token[0] === '[') return token.replace('[!', '[^');
      return GLOB_TOKENS[token] ?? `\\Q${token}\\E`;
    });
  return compileRegex(`^${translate(glob)}$`);
}

export const dimension = z
  .strictObject({
    name: z.string().min(1).optional(),
    default: z.string().optional(),
    glob: z.string().min(1).transform(compiled(compileGlob)).optional(),
  })
  .refine(({ name, glob }) => !name !== !glob, 'needs a name or a glob, and not both')
  .refine((each) => !each.glob || each.default === undefined, 'a glob takes no default');

export type Dimension = z.output<typeof dimension>;

export function checkRepeats(list: Dimension[], issues: z.RefinementCtx): void {
  const names = [...STANDARD_DIMENSIONS, ...list.flatMap(({ name }) => name ?? [])];
  const repeated = names.find(
    (name, index) => names.indexOf(name) < index || list.some(({ glob }) => glob?.test(name)),
  );
  if (repeated) issues.addIssue({ code: 'custom', message: `"${repeated}" is a dimension already` });
}

export const dimensions = z.array(dimension).default([]).superRefine(checkRepeats);

/** The values of the dimensions. Where `available` repeats a key, the last one counts. */
export function dimensionValues(list: Dimension[], available: Attribute[]): Attribute[] {
  return list.flatMap(({ name = '', default: fallback, glob }) => {
    if (glob) return sortedByKey(available.filter(({ key }) => glob.test(key)));
    const value = getAttribute(available, name) ?? fallback;
    return value === undefined ? [] : [{ key: name, value }];
  });
}

export function sortedByKey(attributes: Attribute[]): Attribute[] {
  return distinctAttributes(attributes).sort((a, b) => (a.key < b.key ? -1 : 1));
}
