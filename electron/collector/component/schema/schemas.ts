/** Pieces of config schema that components share. */
import { z } from 'zod';
import { parseDuration } from '../../../shared/duration';
import { isConfigMap } from './config-map';
import { remark, wouldNotStart } from './reading';

/** Yields milliseconds. As in the Collector, a bare number is nanoseconds. Give a default with `.prefault('5s')`. */
export const duration = z.union([z.string(), z.number().nonnegative()]).transform((raw, context) => {
  const ms = typeof raw === 'number' ? raw / 1e6 : parseDuration(raw);
  if (ms !== undefined) return ms;
  context.addIssue({ code: 'custom', message: `"${raw}" is not a duration such as 200ms or 1m30s` });
  return z.NEVER;
});

export interface Address {
  host: string;
  port: number;
}

/** `host:port`, `[::1]:port`, or `:port` for every interface. Port 0 asks for a free one. */
export const address = z.string().transform((text, context): Address => {
  const [, bracketed, plain, port] = /^(?:\[([^\]]+)\]|([^:/]*)):(\d{1,5})$/.exec(text) ?? [];
  if (port !== undefined && Number(port) <= 65535) return { host: bracketed ?? plain ?? '', port: Number(port) };
  context.addIssue({ code: 'custom', message: `"${text}" is not an address such as localhost:4317` });
  return z.NEVER;
});

/** Absent is off; present but empty (`grpc:`) is on with its defaults. `enabled: false` turns a present one off. */
export function optionalSection<T extends z.ZodType>(schema: T): z.ZodType<z.output<T> | undefined> {
  const hasOwnSwitch = schema instanceof z.ZodObject && 'enabled' in schema.shape;
  const applySwitch = (raw: unknown, context: z.RefinementCtx): unknown => {
    if (raw === null) return {};
    if (hasOwnSwitch || !isConfigMap(raw) || !('enabled' in raw)) return raw;
    const { enabled, ...settings } = raw;
    if (typeof enabled !== 'boolean')
      context.addIssue({ code: 'custom', path: ['enabled'], message: 'must be true or false' });
    if (enabled !== false) return settings;
    const unknown = schema.safeParse(settings).error?.issues.find((issue) => issue.code === 'unrecognized_keys');
    for (const key of unknown?.keys ?? []) {
      remark(context, [...(unknown?.path ?? []), key], { message: wouldNotStart('this key is unknown') }, key);
    }
    return undefined;
  };
  return z.preprocess(applySwitch, schema.optional()).optional();
}

/** For a setting in which the Collector can't tell `""` from nothing. */
export function emptyAsUnset<T extends z.ZodType>(schema: T): z.ZodOptional<z.ZodType<z.output<T> | undefined>> {
  return z.preprocess((raw) => (raw === '' ? undefined : raw), schema.optional()).optional();
}

/** A real Collector option that changes nothing here. `parseSection` turns it into a warning. */
export function noEffect(reason = 'has no effect in Spanlight'): z.ZodOptional<z.ZodUnknown> {
  return z
    .unknown()
    .refine(() => false, { message: reason, params: { isWarning: true } })
    .optional();
}

/** A section that has its defaults when it is absent or empty. */
export function defaultedSection<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<z.output<z.ZodObject<Shape, z.core.$strict>>> {
  return z.preprocess((raw) => raw ?? {}, z.strictObject(shape)).prefault({});
}
