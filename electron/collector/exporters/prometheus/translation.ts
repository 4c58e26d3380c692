/** The keys that both Prometheus exporters have for names and labels. */
import { z } from 'zod';
import type { Translation } from '../../../formats/prometheus/families';
import { scalarText } from '../../component/schema/scalar-text';
import { promoter, promotion } from '../resource-labels';

const STRATEGIES = {
  UnderscoreEscapingWithSuffixes: { keepsUtf8: false, hasSuffixes: true },
  UnderscoreEscapingWithoutSuffixes: { keepsUtf8: false, hasSuffixes: false },
  NoUTF8EscapingWithSuffixes: { keepsUtf8: true, hasSuffixes: true },
  NoTranslation: { keepsUtf8: true, hasSuffixes: false },
};

export const constantLabels = z.record(z.string().min(1), scalarText).default({});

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
