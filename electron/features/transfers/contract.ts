import type { ImportReport } from '../../formats/files/report';
import type { Signal } from '../../otlp/model';
import type { Counts, SearchParams } from '../common/contract';

/** `POST /api/import?name=&transfer=`, whose body is a file's bytes, or several files as `multipart/form-data`. */
export interface ImportResponse extends ImportReport {
  sessionId: string;
  counts: Counts;
}

export const EXPORT_FORMATS = ['otlp-json', 'csv', 'jaeger-json'] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** `GET /api/export`, which also takes `transfer`. */
export interface ExportParams extends Omit<SearchParams, 'limit'> {
  format?: ExportFormat;
  /** Only this signal. CSV holds one: spans, unless this says otherwise. */
  signal?: Signal;
  /** One trace and its logs. Jaeger JSON needs it. */
  trace?: string;
  gzip?: 'true' | 'false';
}

/** An import or export whose request had `transfer=ID`, with an id of the client's choice. */
export interface TransferView {
  id: string;
  state: 'running' | 'done' | 'failed' | 'cancelled';
  /** An import first receives its file, then stores what it holds. */
  step: 'receiving' | 'storing' | 'exporting';
  /** Of the step, from 0 to 1. Absent while unknown. */
  share?: number;
  /** Spans, log records and metric points so far. */
  items: number;
  error?: string;
}

/** `GET /api/transfers`: those that run, or ended in the last minute. `DELETE /api/transfers/{id}` cancels one. */
export interface TransfersResponse {
  transfers: TransferView[];
}
