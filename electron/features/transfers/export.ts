import { addAbortSignal, PassThrough, pipeline, Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import type { HttpBindings } from '@hono/node-server';
import type { Context } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { csvHeader, csvRows } from '../../formats/csv';
import { toJaegerTrace } from '../../formats/jaeger/write';
import { countItems } from '../../otlp/batch';
import { encodeJson } from '../../otlp/json/codec';
import { SIGNALS } from '../../otlp/model';
import type { Batch, ResourceGroup, Span } from '../../otlp/model';
import { toWebStream } from '../../shared/web-stream';
import { countMatches, readBatches } from '../../store/search/read-batches';
import { comparisonTerm } from '../../store/search/syntax/terms';
import type { Sessions } from '../../store/sessions/sessions';
import { notFound, searchFrom } from '../common/requests';
import { openParquet } from '../sql/parquet';
import type { ExportFormat } from './analysis/formats';
import type { CheckedExportParams as Params } from './contract';
import type { Transfer } from './transfers';

type Write = (batches: AsyncIterable<Batch>, params: Params) => AsyncGenerator<string>;

/** One without `write` is not made of batches. */
const FORMATS: Record<ExportFormat, { extension: string; type: string; write?: Write }> = {
  parquet: { extension: 'parquet', type: 'application/vnd.apache.parquet' },
  'otlp-json': {
    extension: 'jsonl',
    type: 'application/x-ndjson',
    async *write(batches) {
      for await (const batch of batches) yield `${encodeJson(batch)}\n`;
    },
  },
  csv: {
    extension: 'csv',
    type: 'text/csv; charset=utf-8',
    async *write(batches, { signal = 'traces' }) {
      yield csvHeader(signal);
      for await (const batch of batches) yield csvRows(batch);
    },
  },
  'jaeger-json': {
    extension: 'json',
    type: 'application/json',
    async *write(batches, { trace = '' }) {
      const groups: ResourceGroup<Span>[] = [];
      for await (const batch of batches) if (batch.signal === 'traces') groups.push(...batch.resources);
      yield `${JSON.stringify({ data: [toJaegerTrace(trace, groups)] })}\n`;
    },
  },
};

const cancelled = (): Error => new HTTPException(409, { message: 'The export was cancelled.' });

/** Settles the signal, for the formats that hold only one. */
function fittedToFormat(params: Params): Params {
  if (params.format === 'csv' || params.format === 'parquet') return { ...params, signal: params.signal ?? 'traces' };
  if (params.format !== 'jaeger-json') return params;
  if (!params.trace) throw new HTTPException(400, { message: 'Jaeger JSON holds one trace: give its id as `trace`.' });
  if (params.signal && params.signal !== 'traces') {
    throw new HTTPException(400, { message: `Jaeger JSON holds traces, so \`signal\` can't be ${params.signal}.` });
  }
  return { ...params, signal: 'traces' };
}

async function* tracked(batches: AsyncIterable<Batch>, total: number, transfer: Transfer): AsyncGenerator<Batch> {
  const { view, signal } = transfer;
  for await (const batch of batches) {
    signal.throwIfAborted();
    view.items += countItems(batch);
    view.share = Math.min(1, view.items / (total || 1));
    yield batch;
  }
}

export async function exportResponse(
  c: Context,
  given: Params,
  sessions: Sessions,
  transfer: Transfer,
): Promise<Response> {
  const params = fittedToFormat(given);
  const { id, database } = await sessions.get(params.session);
  const asked = searchFrom(params);
  const ofTrace = params.trace ? [comparisonTerm('trace_id', '=', params.trace)] : [];
  const search = { ...asked, terms: [...ofTrace, ...asked.terms] };
  const signals = params.signal ? [params.signal] : SIGNALS;
  const batches = readBatches(database, search, signals);
  const total = params.trace || transfer.view.id ? await countMatches(database, search, signals) : 0;
  if (params.trace && total === 0) {
    const isStored = (await countMatches(database, { terms: ofTrace }, signals)) > 0;
    if (!isStored) throw notFound(`This session has no trace ${params.trace}.`);
    // The other formats can hold nothing, as for any search that finds nothing.
    if (params.format === 'jaeger-json') throw notFound(`Trace ${params.trace} does not match the search.`);
  }
  if (transfer.signal.aborted) throw cancelled();

  const { extension, type, write } = FORMATS[params.format];
  const name = params.trace ? `trace-${params.trace}` : ['spanlight', id, params.signal].filter(Boolean).join('-');
  const headers = {
    'Content-Type': params.gzip ? 'application/gzip' : type,
    'Content-Disposition': `attachment; filename="${name}.${extension}${params.gzip ? '.gz' : ''}"`,
  };
  // Hono would drop the body without cancelling it.
  if (c.req.method === 'HEAD') {
    transfer.end();
    return c.body(null, 200, headers);
  }
  const content = write
    ? Readable.from(write(tracked(batches, total, transfer), params), { objectMode: false })
    : await openParquet(database, search, params.signal ?? 'traces', transfer.signal).catch((error: unknown) => {
        throw transfer.signal.aborted ? cancelled() : error;
      });
  if (!write) transfer.view.items = total;
  const bytes = pipeline(
    addAbortSignal(transfer.signal, content),
    params.gzip ? createGzip() : new PassThrough(),
    (error) => transfer.end(error ?? undefined),
  );
  // The server would log a cancelled download as an error, unless its connection closes first.
  const { outgoing } = (c.env ?? {}) as Partial<HttpBindings>;
  transfer.signal.addEventListener('abort', () => outgoing?.destroy());
  return c.body(toWebStream(bytes), 200, headers);
}
