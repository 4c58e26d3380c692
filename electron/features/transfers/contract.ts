import { z } from 'zod';
import { IMPORT_FORMATS } from '../../formats/files/report';
import { SIGNALS } from '../../otlp/model';
import { Counts, searchParams, traceIdParam } from '../common/contract';
import type { Routes } from '../common/route';
import { EXPORT_FORMATS } from './analysis/formats';

const ImportProblem = z.object({
  place: z
    .string()
    .describe("Such as `line 12`, or `request 3 (byte 4096)`. Among several files, the file's name comes first"),
  message: z.string(),
});

export const ImportResponse = z.object({
  sessionId: z.string(),
  counts: Counts,
  format: z.enum(IMPORT_FORMATS).describe('Of the first file that was read'),
  fileCount: z.number().describe('Of those that were read'),
  problems: z
    .array(ImportProblem)
    .describe('The files that were skipped, then the first few parts of the others that were skipped or mended'),
  problemCount: z.number(),
});
export type ImportResponse = z.infer<typeof ImportResponse>;

const TransferView = z
  .object({
    id: z.string(),
    state: z.enum(['running', 'done', 'failed', 'cancelled']),
    step: z
      .enum(['receiving', 'storing', 'exporting', 'reading', 'replaying'])
      .describe(
        'An import first receives its file, then stores what it holds. A replay reads its input, then replays it',
      ),
    share: z.number().optional().describe('Of the step, from 0 to 1. Absent while unknown'),
    items: z.number().describe('Spans, log records and metric points so far'),
    error: z.string().optional(),
  })
  .meta({ id: 'Transfer', description: 'An import, export or replay whose request had a `transfer` parameter' });
export type TransferView = z.infer<typeof TransferView>;

export const transfer = z
  .string()
  .optional()
  .describe('An id of your choice, under which `/api/transfers` shows the progress');

const exportParams = searchParams.extend({
  format: z.enum(EXPORT_FORMATS).default('otlp-json'),
  signal: z
    .enum(SIGNALS)
    .optional()
    .describe('Only this signal. CSV and Parquet hold one: spans, unless this says otherwise'),
  trace: traceIdParam.optional().describe('Only this trace and its logs. Jaeger JSON needs it'),
  gzip: z.stringbool().default(false).describe('`true` compresses the file'),
  transfer,
});
export type ExportParams = z.input<typeof exportParams>;
export type CheckedExportParams = z.output<typeof exportParams>;

export const TRANSFER_ROUTES = {
  'POST /api/import': {
    summary: "Make a new session from a file's bytes, or from several files as a form",
    params: z.object({
      name: z.string().optional().describe('Of the new session'),
      empty: z.stringbool().default(false).describe('`true` makes a session with nothing in it, and reads no body'),
      transfer,
    }),
    uploads: ['application/octet-stream', 'multipart/form-data'],
    response: ImportResponse,
  },
  'GET /api/export': {
    summary: 'Download a session, a search or one trace',
    params: exportParams,
    streams: [
      'application/x-ndjson',
      'text/csv',
      'application/json',
      'application/vnd.apache.parquet',
      'application/gzip',
    ],
  },
  'GET /api/transfers': {
    summary: 'List the imports, exports and replays that run, or ended in the last minute',
    response: z.object({ transfers: z.array(TransferView) }),
  },
  'DELETE /api/transfers/{id}': { summary: 'Cancel an import, export or replay', params: z.object({ id: z.string() }) },
} satisfies Routes;
