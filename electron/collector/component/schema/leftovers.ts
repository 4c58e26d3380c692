import { z } from 'zod';
import { isConfigMap } from './config-map';

/**
 * For sections of several kinds, told apart by the key `by`. The Collector reads every kind's keys in each of them, so
 * a key that only other kinds take is a warning. `isKnown` says whether one of those would take it.
 */
export function withLeftovers<T extends z.ZodType>(
  schema: T,
  by: string,
  keysOf: (kind: string) => string[] | undefined,
  isKnown: (key: string, value: unknown) => boolean,
): z.ZodType<z.output<T>> {
  return z.preprocess((raw, issues) => {
    const kind = isConfigMap(raw) ? raw[by] : undefined;
    const own = typeof kind === 'string' ? keysOf(kind) : undefined;
    if (!own || !isConfigMap(raw)) return raw;
    for (const [key, value] of Object.entries(raw)) {
      if (own.includes(key) || !isKnown(key, value)) continue;
      const message = `has no effect where ${by} is ${String(kind)}`;
      issues.addIssue({ code: 'custom', path: [key], message, params: { isWarning: true } });
    }
    return raw;
  }, schema);
}
