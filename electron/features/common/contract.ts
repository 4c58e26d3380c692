/** What the contracts of all features are made of. A contract is what the API accepts and sends. */
import { z } from 'zod';
import { padTraceId } from '../../otlp/ids';

/** Nanoseconds since the epoch, in decimal: exact, where a JSON number would not be. */
export const Nanos = z.string().meta({ id: 'Nanos', description: 'Nanoseconds since the epoch, in decimal' });
export type Nanos = z.infer<typeof Nanos>;

/** A value with its wire type. `text` is exact: integers in full, bytes in base64. */
export type ValueView =
  | { type: 'string' | 'int' | 'double' | 'bool' | 'bytes'; text: string }
  | { type: 'empty' }
  | { type: 'array'; items: ValueView[] }
  | { type: 'map'; entries: AttributeView[] };

export interface AttributeView {
  key: string;
  value: ValueView;
}

export const ValueView: z.ZodType<ValueView> = z
  .union([
    z.object({ type: z.enum(['string', 'int', 'double', 'bool', 'bytes']), text: z.string() }),
    z.object({ type: z.literal('empty') }),
    z.object({ type: z.literal('array'), items: z.array(z.lazy(() => ValueView)) }),
    z.object({ type: z.literal('map'), entries: z.array(z.lazy(() => AttributeView)) }),
  ])
  .meta({ id: 'Value', description: 'A value with its type. `text` is exact: integers in full, bytes in base64' });

export const AttributeView: z.ZodType<AttributeView> = z
  .object({ key: z.string(), value: ValueView })
  .meta({ id: 'Attribute', description: 'Where a key was repeated, only its last value is listed' });

export const AttributesView = z.object({ attributes: z.array(AttributeView), droppedAttributesCount: z.number() });
export type AttributesView = z.infer<typeof AttributesView>;

export const SourceView = z
  .object({
    service: z.string(),
    pipeline: z.string(),
    resource: AttributesView.extend({ schemaUrl: z.string() }),
    scope: AttributesView.extend({ name: z.string(), version: z.string(), schemaUrl: z.string() }),
  })
  .meta({ id: 'Source', description: 'Where a record came from' });
export type SourceView = z.infer<typeof SourceView>;

export const Counts = z
  .object({ spans: z.number(), logs: z.number(), metricPoints: z.number() })
  .meta({ id: 'Counts' });
export type Counts = z.infer<typeof Counts>;

export const PageResponse = z.object({
  total: z.number().describe('How many records match, on all pages'),
  nextCursor: z.string().optional().describe('Pass it as `cursor` for the next page. Absent on the last'),
});
export type PageResponse = z.infer<typeof PageResponse>;

export const ErrorResponse = z
  .object({
    error: z.object({
      message: z.string(),
      position: z
        .object({ start: z.number(), end: z.number() })
        .optional()
        .describe('For a faulty search: the characters of `q` that are at fault'),
    }),
  })
  .meta({ id: 'Error' });
export type ErrorResponse = z.infer<typeof ErrorResponse>;

export const NoticeView = z
  .object({ id: z.string(), level: z.enum(['info', 'warning', 'error']), message: z.string() })
  .meta({ id: 'Notice', description: 'Something that happened to the app itself, which the user should know of' });
export type NoticeView = z.infer<typeof NoticeView>;

const DEFAULT_LIMIT = 100;
const MAX_LIMIT = 100_000;

const timeParam = z
  .string()
  .regex(/^\d{1,20}$/, 'expected nanoseconds since the epoch')
  .transform((text) => BigInt(text));

export const traceIdParam = z
  .string('expected a trace id')
  .regex(/^[0-9a-f]{1,32}$/i, 'a trace id is 32 hex digits')
  .transform(padTraceId)
  .describe('Up to 32 hex digits');

/** Names a stored record within its session. */
export const keyParam = z.coerce.number<number | string>().int().nonnegative();

export const limitParam = z.coerce
  .number<number>()
  .int()
  .positive()
  .default(DEFAULT_LIMIT)
  .transform((limit) => Math.min(limit, MAX_LIMIT))
  .describe(`At most this many, up to ${MAX_LIMIT}`);

export const sessionParams = z.object({ session: z.string().optional().describe('Default: the live session') });

export const searchParams = sessionParams.extend({
  q: z.string().default('').describe('A search'),
  from: timeParam.optional().describe('Nanoseconds since the epoch'),
  to: timeParam.optional().describe('Nanoseconds since the epoch'),
});
export type SearchParams = z.input<typeof searchParams> & { limit?: number };

export const listParams = searchParams.extend({ limit: limitParam });
