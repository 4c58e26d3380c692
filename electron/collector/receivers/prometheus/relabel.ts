/** Prometheus's `relabel_configs`. */
import { createHash } from 'node:crypto';
import { z } from 'zod';
import { setLabel, type Labels } from '../../../formats/prometheus/samples';
import { compiled, compileRegex, expandTemplate, type Regex } from '../../component/matching/regex';
import { scalarText } from '../../component/schema/scalar-text';

const WITH_TARGET = ['replace', 'hashmod', 'lowercase', 'uppercase', 'keepequal', 'dropequal'] as const;
const ACTIONS = [...WITH_TARGET, 'keep', 'drop', 'labelmap', 'labeldrop', 'labelkeep'] as const;

/** The pattern is checked as written, so that an error quotes the user's own. */
function wholeMatch(pattern: string): Regex {
  compileRegex(pattern);
  return compileRegex(`^(?s:${pattern})$`);
}

const rule = z
  .strictObject({
    action: z
      .preprocess((raw) => (typeof raw === 'string' ? raw.toLowerCase() : raw), z.enum(ACTIONS))
      .default('replace'),
    source_labels: z.array(z.string()).default([]),
    separator: scalarText.default(';'),
    regex: scalarText.transform(compiled(wholeMatch)).prefault('(.*)'),
    target_label: z.string().default(''),
    replacement: scalarText.default('$1'),
    modulus: z.int().nonnegative().default(0),
  })
  .refine((each) => each.target_label || !WITH_TARGET.some((name) => name === each.action), 'needs a target_label')
  .refine((each) => each.action !== 'hashmod' || each.modulus > 0, 'needs a modulus');

export const relabelRules = z.array(rule).default([]);
type Rule = z.output<typeof rule>;

/** Changes the labels in place. False when a rule drops them. */
export function relabel(labels: Labels, rules: Rule[]): boolean {
  return rules.every((each) => apply(each, labels));
}

function apply(rule: Rule, labels: Labels): boolean {
  const { action, regex, target_label: target } = rule;
  const source = rule.source_labels.map((name) => labels.get(name) ?? '').join(rule.separator);
  switch (action) {
    case 'keep':
    case 'drop':
      return regex.test(source) === (action === 'keep');
    case 'keepequal':
    case 'dropequal':
      return (source === (labels.get(target) ?? '')) === (action === 'keepequal');
    case 'replace': {
      const [name, value = ''] = expand(regex, source, target, rule.replacement);
      if (name) setLabel(labels, name, value);
      return true;
    }
    case 'lowercase':
    case 'uppercase':
      setLabel(labels, target, action === 'lowercase' ? source.toLowerCase() : source.toUpperCase());
      return true;
    case 'hashmod':
      labels.set(target, String(createHash('md5').update(source).digest().readBigUInt64BE(8) % BigInt(rule.modulus)));
      return true;
    case 'labelmap':
      for (const [name, value] of [...labels]) {
        const [mapped] = expand(regex, name, rule.replacement);
        if (mapped) labels.set(mapped, value);
      }
      return true;
    case 'labeldrop':
    case 'labelkeep':
      for (const name of labels.keys()) if (regex.test(name) === (action === 'labeldrop')) labels.delete(name);
      return true;
  }
}

/** The templates filled in, or none of them when the text does not match. */
function expand(regex: Regex, text: string, ...templates: string[]): string[] {
  const matcher = regex.matcher(text);
  if (!matcher.find()) return [];
  const group = (index: number): string => (index <= regex.groupCount() ? (matcher.group(index) ?? '') : '');
  return templates.map((template) => expandTemplate(regex, template, group));
}
