import { z } from 'zod';
import { getAttribute, setAttribute } from '../../otlp/attributes';
import { forEachItem } from '../../otlp/batch';
import type { Span, Value } from '../../otlp/model';
import { defineProcessor } from '../component/contract';
import { matchProperties, selector } from '../component/matching/properties';
import { regex } from '../component/matching/regex';
import type { Regex } from '../component/matching/regex';
import { watched } from '../component/rules';

const STATUS_NAMES = ['Unset', 'Ok', 'Error'] as const;

const config = z
  .strictObject({
    name: z
      .strictObject({
        from_attributes: z.array(z.string()).default([]),
        separator: z.string().default(''),
        to_attributes: z
          .strictObject({
            rules: z.array(regex).default([]),
            break_after_match: z.boolean().default(false),
            keep_original_name: z.boolean().default(false),
          })
          .prefault({}),
      })
      .prefault({}),
    status: z
      .strictObject({ code: z.enum(STATUS_NAMES), description: z.string().default('') })
      .refine(({ code, description }) => code === 'Error' || description === '', {
        path: ['description'],
        message: 'goes only with the code Error',
      })
      .optional(),
    include: matchProperties.optional(),
    exclude: matchProperties.optional(),
  })
  .refine(
    ({ name, status }) => status !== undefined || name.from_attributes.length + name.to_attributes.rules.length > 0,
    'needs name::from_attributes, name::to_attributes::rules or status',
  );

function textInName(value: Value): string {
  if (typeof value === 'object') return '<unknown-attribute-type>';
  if (typeof value !== 'number') return String(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : value > 0 ? '+Inf' : '-Inf';
  return value.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}

function nameFromAttributes(span: Span, keys: string[], separator: string): void {
  const values = keys.map((key) => getAttribute(span.attributes, key));
  if (values.length > 0 && values.every((value) => value !== undefined)) {
    span.name = values.map(textInName).join(separator);
  }
}

/** Makes an attribute of each group, and gives the name with `{key}` in its place. Nothing, if it does not match. */
function extractor(pattern: Regex): (span: Span) => { name: string } | undefined {
  const names = new Map(Object.entries(pattern.namedGroups()).map(([name, index]) => [index, name]));
  return ({ name: text, attributes }) => {
    const match = pattern.matcher(text);
    if (!match.find()) return undefined;
    let [name, end] = ['', 0];
    for (let group = 1; group <= pattern.groupCount(); group++) {
      if (match.start(group) < end) {
        throw new Error(
          `the rule ${pattern.pattern()} has a group that is inside another or took no part in the match. ` +
            'A Collector fails on that too: write it as (?:...)',
        );
      }
      const key = names.get(group) ?? '';
      setAttribute(attributes, key, match.group(group) ?? '');
      name += `${text.slice(end, match.start(group))}{${key}}`;
      end = match.end(group);
    }
    return { name: name + text.slice(end) };
  };
}

/** Names spans after their attributes, takes attributes out of their names, and sets their status. */
export const spanProcessor = defineProcessor({
  type: 'span',
  signals: ['traces'],
  config,
  create({ name, status, ...sections }, context) {
    const isSelected = selector('traces', sections);
    const { rules, break_after_match: stopsAtFirst, keep_original_name: keepsName } = name.to_attributes;
    const extractors = watched(
      context,
      'pattern',
      rules.map((rule) => ({ text: rule.pattern(), run: extractor(rule) })),
    );

    function edit(span: Span): void {
      nameFromAttributes(span, name.from_attributes, name.separator);
      for (const { run } of span.name === '' ? [] : extractors) {
        const extracted = run(span);
        if (extracted && !keepsName) span.name = extracted.name;
        if (extracted && stopsAtFirst) break;
      }
      if (!status) return;
      span.statusCode = STATUS_NAMES.indexOf(status.code);
      span.statusMessage = status.description;
    }

    return {
      process(batch) {
        if (batch.signal !== 'traces') return batch;
        forEachItem(batch.resources, (span, resource, scope) => {
          if (isSelected(span, resource, scope)) edit(span);
        });
        return batch;
      },
    };
  },
});
