/** The keys that both Prometheus exporters have for names and labels. */
import { z } from 'zod';
import { IDENTIFYING_KEYS, type Translation } from '../../../formats/prometheus/families';
import { compileRegex } from '../../component/matching/regex';
import { scalarText } from '../../component/schema/scalar-text';

const STRATEGIES = {
  UnderscoreEscapingWithSuffixes: { keepsUtf8: false, hasSuffixes: true },
  UnderscoreEscapingWithoutSuffixes: { keepsUtf8: false, hasSuffixes: false },
  NoUTF8EscapingWithSuffixes: { keepsUtf8: true, hasSuffixes: true },
  NoTranslation: { keepsUtf8: true, hasSuffixes: false },
};

export const constantLabels = z.record(z.string().min(1), scalarText).default({});

const promotion = z
  .strictObject({
    enabled: z.boolean().default(false),
    exclude_service_attributes: z.boolean().default(false),
    included: z.array(z.string()).default([]),
    excluded: z.array(z.string()).default([]),
  })
  .prefault({});

const section = z.strictObject({
  namespace: z.string().default(''),
  add_metric_suffixes: z.boolean().default(true),
  translation_strategy: z.enum(Object.keys(STRATEGIES) as (keyof typeof STRATEGIES)[]).optional(),
  resource_to_telemetry_conversion: promotion,
  resource_constant_labels: promotion,
});

export const translationFields = section.shape;

export function translationOf(config: z.output<typeof section>): Translation {
  const { keepsUtf8, hasSuffixes } = config.translation_strategy
    ? STRATEGIES[config.translation_strategy]
    : { keepsUtf8: false, hasSuffixes: config.add_metric_suffixes };
  const promoters = [config.resource_to_telemetry_conversion, config.resource_constant_labels].map(promoter);
  return {
    namespace: config.namespace,
    keepsUtf8,
    withoutUnits: !hasSuffixes,
    withoutTypeSuffix: !hasSuffixes,
    promotes: (key) => promoters.some((promotes) => promotes(key)),
  };
}

function promoter(settings: z.output<typeof promotion>): (key: string) => boolean {
  const takesAll = settings.included.length === 0 && (settings.enabled || settings.excluded.length > 0);
  const isIncluded = wildcards(takesAll ? ['*'] : settings.included);
  const isExcluded = wildcards([
    ...settings.excluded,
    ...(settings.exclude_service_attributes ? IDENTIFYING_KEYS : []),
  ]);
  return (key) => isIncluded(key) && !isExcluded(key);
}

/** `*` stands for any text, and `?` for one character. */
function wildcards(patterns: string[]): (key: string) => boolean {
  const toRegex = (pattern: string): string =>
    pattern.replace(/[!-/:-@[-^`{-~]/g, (mark) => (mark === '*' ? '.*' : mark === '?' ? '.' : `\\${mark}`));
  const regexes = patterns.map((pattern) => compileRegex(`^(?s:${toRegex(pattern)})$`));
  return (key) => regexes.some((regex) => regex.test(key));
}
