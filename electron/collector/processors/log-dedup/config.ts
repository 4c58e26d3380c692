import { z } from 'zod';
import { conditionIn, listOf } from '../../component/ottl';
import { locationNamed } from '../../component/ottl/functions/time/zones';
import { compiled } from '../../component/matching/regex';
import { duration } from '../../component/schema/schemas';

const isDistinct = (list: string[]): boolean => new Set(list).size === list.length;

/** Yields each field's path. A backslash keeps a dot in a key. */
const fields = z
  .array(
    z
      .string()
      .refine((field) => field !== 'body', 'cannot be the whole body')
      .regex(/^(?:body|attributes)(?:\.|$)/, 'must start with body or attributes, as in attributes.host\\.name'),
  )
  .refine(isDistinct, 'a field is listed twice')
  .transform((list) => list.map((field) => field.split(/(?<!\\)\./).map((key) => key.replaceAll('\\.', '.'))))
  .prefault([]);

export const logDedupConfig = z
  .strictObject({
    interval: duration.refine((ms) => ms > 0, 'must be positive').prefault('10s'),
    conditions: listOf(conditionIn('log')),
    log_count_attribute: z.string().min(1).default('log_count'),
    timezone: z
      .string()
      .transform(compiled((name) => locationNamed(name || 'UTC')))
      .prefault('UTC'),
    include_fields: fields,
    exclude_fields: fields,
    metadata_keys: z
      .array(z.string().toLowerCase())
      .refine(isDistinct, 'a key is listed twice (letter case does not count)')
      .default([]),
    metadata_cardinality_limit: z.uint32().default(0),
  })
  .refine(
    (each) => each.include_fields.length === 0 || each.exclude_fields.length === 0,
    'takes include_fields or exclude_fields, not both',
  );

export type LogDedupConfig = z.output<typeof logDedupConfig>;
