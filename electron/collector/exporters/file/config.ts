import { z } from 'zod';
import { duration, noEffect, optionalSection } from '../../component/schema/schemas';
import { rotation } from './rotation';

export const fileConfig = z
  .strictObject({
    path: z.string().min(1),
    format: z.enum(['json', 'proto']).default('json'),
    append: z.boolean().default(false),
    rotation: optionalSection(rotation),
    flush_interval: duration.prefault('1s'),
    create_directory: z.boolean().default(false),
    directory_permissions: z
      .string()
      .regex(/^0?[0-7]{3}$/, 'must be an octal mode in quotes, such as "0755"')
      .default('0755')
      .transform((mode) => parseInt(mode, 8)),
    group_by: z
      .strictObject({
        enabled: z.boolean().default(false),
        resource_attribute: z.string().min(1).default('fileexporter.path_segment'),
        max_open_files: z.int().positive().default(100),
      })
      .prefault({}),
    compression: z.enum(['', 'zstd']).default(''),
    compression_params: z.strictObject({ level: z.int().optional() }).optional(),
    encoding: noEffect(),
  })
  .refine(({ append, rotation }) => !(append && rotation), {
    path: ['append'],
    message: 'cannot be combined with rotation, which always appends',
  })
  .refine(({ path, group_by: grouping }) => !grouping.enabled || /^[^*]+\*[^*]*$/.test(path), {
    path: ['path'],
    message: 'with group_by, needs exactly one *, and not at the start',
  });

export type FileConfig = z.output<typeof fileConfig>;
