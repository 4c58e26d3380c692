import { z } from 'zod';

/** Text that YAML may have read as a number or a switch, such as the value of a label. */
export const scalarText = z.union([z.string(), z.number(), z.bigint(), z.boolean()]).transform(String);
