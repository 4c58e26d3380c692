import { z } from 'zod';

export const theme = z.enum(['system', 'light', 'dark']);

/** Named by the scheme of its URLs. */
export const editor = z.enum(['vscode', 'cursor', 'windsurf', 'zed', 'idea']);

/** Reads a path that starts with `from`, as in a container, as one that starts with `to`. */
export const pathPrefix = z.looseObject({ from: z.string().min(1).max(4096), to: z.string().min(1).max(4096) });
