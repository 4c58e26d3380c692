import { z } from 'zod';
import { pathPrefix } from '../../store/settings/schemas/preferences';
import type { Routes } from '../common/route';

const SourceFile = z
  .object({
    path: z.string().describe('On this machine, inside a source folder'),
    line: z.int().optional(),
    editorUrl: z.string().describe("Opens the user's editor there"),
    excerpt: z
      .object({ firstLine: z.int(), lines: z.array(z.string()) })
      .optional()
      .describe("Absent for a library's frame, and where the file no longer has that line"),
  })
  .meta({ id: 'SourceFile' });
export type SourceFile = z.infer<typeof SourceFile>;

const Lookup = z.object({
  file: SourceFile.optional(),
  problem: z.string().optional().describe('Why there is no `file`'),
});
export type Lookup = z.infer<typeof Lookup>;

const frame = { name: z.string(), location: z.string() };

const LinkedLine = z.discriminatedUnion('type', [
  z.object({ type: z.literal('text'), text: z.string() }),
  Lookup.extend({
    type: z.literal('frame'),
    ...frame,
    source: z.string().optional().describe('The line of source that the stack itself prints'),
    isLibrary: z.boolean(),
  }),
]);
export type LinkedLine = z.infer<typeof LinkedLine>;

const prefixes = z.array(pathPrefix).max(100);
const SourceSettings = z
  .object({ folders: z.array(z.string()).describe('The last added first'), prefixes })
  .meta({ id: 'SourceSettings' });
export type SourceSettings = z.infer<typeof SourceSettings>;

const folder = z.object({ path: z.string().min(1).max(4096) });

export const SOURCE_ROUTES = {
  'POST /api/source/stack': {
    summary: "Read a stack trace: which frames are the app's own, and their files",
    body: z.object({ stack: z.string() }),
    response: z.object({ lines: z.array(LinkedLine) }),
  },
  'GET /api/source/file': {
    summary: 'Find the file of one frame, or of `code.*` attributes',
    params: z.object({
      name: frame.name.default('').describe('Of the function, with any package and class'),
      location: frame.location.default('').describe('`PATH:LINE:COLUMN`, or the start of that'),
    }),
    response: Lookup,
  },
  'GET /api/source/settings': { summary: 'Read the source folders and path prefixes', response: SourceSettings },
  'POST /api/source/folders': { summary: 'Allow source to be read from a folder', body: folder },
  'DELETE /api/source/folders': { summary: 'Stop reading source from a folder', params: folder },
  'PUT /api/source/prefixes': {
    summary: 'Replace the path prefixes. A new one that leads outside the source folders adds its folder to them',
    body: z.object({ prefixes }),
  },
} satisfies Routes;
