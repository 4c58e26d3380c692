import type { Context } from 'hono';
import { importFiles } from '../../formats/files/import-file';
import { boundaryOf, formFiles } from '../../formats/files/multipart';
import type { ImportReport } from '../../formats/files/report';
import { countItems } from '../../otlp/batch';
import type { Sessions } from '../../store/sessions/sessions';
import { MAX_SESSION_NAME_LENGTH } from '../sessions/analysis/limits';
import type { ImportResponse } from './contract';
import type { Transfer } from './transfers';

export async function* received(c: Context, { view, signal }: Transfer): AsyncGenerator<Uint8Array> {
  const total = Number(c.req.header('content-length'));
  let bytes = 0;
  // Cancelling the body would drop the connection, and the error that is still to be sent on it.
  const body = c.req.raw.body?.pipeThrough(new TransformStream<Uint8Array, Uint8Array>(), {
    signal,
    preventCancel: true,
  });
  for await (const chunk of body ?? []) {
    bytes += chunk.length;
    Object.assign(view, { step: 'receiving', share: total > 0 ? bytes / total : undefined });
    yield chunk;
  }
}

export async function importBody(
  c: Context,
  { name: wantedName, empty }: { name?: string; empty: boolean },
  sessions: Sessions,
  transfer: Transfer,
): Promise<ImportResponse> {
  const { view, signal } = transfer;
  const name = wantedName?.slice(0, MAX_SESSION_NAME_LENGTH);
  const { id, counts, result } = await sessions.import(name, async (store, spoolPath): Promise<ImportReport> => {
    if (empty) return { format: 'otlp-json', fileCount: 0, problems: [], problemCount: 0 };
    const [body, boundary] = [received(c, transfer), boundaryOf(c.req.header('content-type'))];
    const report = await importFiles(boundary ? formFiles(body, boundary) : [{ name: '', bytes: body }], {
      spoolPath,
      signal,
      async write(batches, { bytes, share }) {
        await store(batches, bytes);
        const items = batches.reduce((sum, batch) => sum + countItems(batch), view.items);
        Object.assign(view, { step: 'storing', share, items });
      },
    });
    signal.throwIfAborted();
    return report;
  });
  return { sessionId: id, counts, ...result };
}
