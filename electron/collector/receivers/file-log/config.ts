import { z } from 'zod';
import { encodingNamed } from '../../../formats/log-lines/encodings';
import { compiled, regex } from '../../component/matching/regex';
import { noEffectWhen } from '../../component/schema/no-effect-when';
import { duration, noEffect } from '../../component/schema/schemas';
import { byteSize } from './byte-size';
import { operatorList } from './operators';
import { fixedValues } from './operators/fields';

const MAX_SIZE = 64 * 1024 * 1024;

const size = byteSize.refine((bytes) => bytes >= 16 && bytes <= MAX_SIZE, 'is not a size from 16 bytes to 64MiB');
const off = z.boolean().default(false);
const ignoredWhenOn = (reason: string): z.ZodOptional<z.ZodBoolean> =>
  noEffectWhen(z.boolean(), (isOn) => isOn, reason);

export const fileLogConfig = z.strictObject({
  include: z.array(z.string().min(1)).min(1),
  exclude: z.array(z.string().min(1)).default([]),
  exclude_older_than: duration.default(0),
  start_at: z.enum(['beginning', 'end']).default('end'),
  poll_interval: duration.prefault('200ms').refine((ms) => ms > 0, 'must be above 0'),
  force_flush_period: duration.prefault('500ms'),
  fingerprint_size: size.prefault('1kb'),
  max_log_size: size.prefault('1MiB'),
  max_concurrent_files: z.int().positive().default(1024),
  encoding: z.string().transform(compiled(encodingNamed)).prefault('utf-8'),
  compression: z.enum(['', 'gzip', 'auto']).default(''),
  multiline: z
    .strictObject({ line_start_pattern: regex.optional(), line_end_pattern: regex.optional(), omit_pattern: off })
    .refine(
      (given) => !(given.line_start_pattern && given.line_end_pattern),
      'takes line_start_pattern or line_end_pattern, not both',
    )
    .prefault({}),
  preserve_leading_whitespaces: off,
  preserve_trailing_whitespaces: off,
  include_file_name: z.boolean().default(true),
  include_file_path: off,
  include_file_name_resolved: off,
  include_file_path_resolved: off,
  include_file_record_number: off,
  include_file_record_offset: off,
  attributes: fixedValues,
  resource: fixedValues,
  operators: operatorList.default([]),
  storage: z.string().optional(),

  retry_on_failure: noEffect('has no effect: reading always waits until the pipeline has room'),
  delete_after_read: ignoredWhenOn('has no effect: Spanlight deletes no log files'),
  max_log_size_behavior: noEffectWhen(
    z.enum(['split', 'truncate']),
    (name) => name === 'truncate',
    'has no effect: a long entry is split',
  ),
  include_file_owner_name: noEffect(),
  include_file_owner_group_name: noEffect(),
  include_file_permissions: noEffect(),
  initial_buffer_size: noEffect(),
  max_batches: noEffect(),
  polls_to_archive: noEffect(),
  acquire_fs_lock: noEffect(),
  file_cache_advise: noEffect(),
  on_truncate: noEffect(),
  header: noEffect(),
  ordering_criteria: noEffect(),
  id: noEffect(),
  type: noEffect(),
  output: noEffect('has no effect: entries start at the first operator'),
});

export type FileLogConfig = z.output<typeof fileLogConfig>;
