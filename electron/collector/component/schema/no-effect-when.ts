import type { z } from 'zod';

/** Like `noEffect`, for an option of which only some values do nothing. Such a value reads as undefined. */
export function noEffectWhen<T extends z.ZodType>(
  schema: T,
  isIgnored: (value: z.output<T>) => boolean,
  reason: string,
): z.ZodOptional<T> {
  return schema.refine((value) => !isIgnored(value), { message: reason, params: { isWarning: true } }).optional();
}
