/** What the editor needs to know of a schema that holds OTTL, and can't read from its shape. */
import type { z } from 'zod';
import type { ContextName } from './contexts';
import type { Functions } from './functions/define';

/** It holds for all the OTTL inside the schema. */
export interface OttlHint {
  /** Those that a line may run in, from the outermost in. */
  contexts?: readonly ContextName[];
  /** The component's own. */
  functions?: Functions;
  /** The schemas that it chooses between by itself. */
  forms?: z.core.$ZodType[];
}

const hints = new WeakMap<z.core.$ZodType, OttlHint>();

export function hinted<S extends z.ZodType>(schema: S, hint: OttlHint): S {
  hints.set(schema, { ...hints.get(schema), ...hint });
  return schema;
}

export const hintOf = (schema: z.core.$ZodType): OttlHint | undefined => hints.get(schema);
