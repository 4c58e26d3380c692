/** The `resource_to_telemetry_conversion` section: which of a resource's attributes become labels of its points. */
import { z } from 'zod';
import { IDENTIFYING_KEYS } from '../../formats/prometheus/families';
import { compileRegex } from '../component/matching/regex';

export const promotion = z
  .strictObject({
    enabled: z.boolean().default(false),
    exclude_service_attributes: z.boolean().default(false),
    included: z.array(z.string()).default([]),
    excluded: z.array(z.string()).default([]),
  })
  .prefault({});

export function promoter(settings: z.output<typeof promotion>): (key: string) => boolean {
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
