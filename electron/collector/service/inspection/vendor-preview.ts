/** What an exporter's vendor would receive for the items that lately reached it. */
import type { MappingNote, VendorDocument } from '../../../formats/mapping-notes';
import { batchOf, groupsOf, pointsOf, withPoints, type Item } from '../../../otlp/batch';
import type { Batch } from '../../../otlp/model';
import { messageOf } from '../../../shared/errors';
import type { ExporterDefinition } from '../../component/contract';
import { secretHider } from '../../config/mask';
import type { Configured } from '../../config/model';
import { forEachRecord } from './records';
import { takeSnapshot } from './snapshot';

const MAX_ITEMS = 20;

export interface PreviewedExport {
  title: string;
  service: string;
  traceId: string;
  documents: VendorDocument[];
  notes: MappingNote[];
  /** Why the exporter could not map it. */
  error?: string;
}

/** A batch for each span, log record or point. */
function oneByOne(batch: Batch): Batch[] {
  const singles = (item: Item): Item[] =>
    'data' in item ? pointsOf(item).map((point) => withPoints(item, [point])) : [item];
  return groupsOf(batch).flatMap((group) =>
    group.scopes.flatMap((scoped) =>
      scoped.items.flatMap(singles).map((item) => ({
        ...batchOf(batch.signal, [{ ...group, scopes: [{ ...scoped, items: [item] }] }]),
        client: batch.client,
      })),
    ),
  );
}

/** Newest first. */
export function previewExports(exporter: Configured<ExporterDefinition>, recent: Batch[]): PreviewedExport[] {
  const hide = secretHider(JSON.parse(exporter.fingerprint));
  const singles = recent.flatMap(oneByOne);
  const previews: PreviewedExport[] = [];
  for (const [index, batch] of [...singles.entries()].slice(-MAX_ITEMS).reverse()) {
    forEachRecord(batch, (record) => {
      const { title, service, traceId } = takeSnapshot(record);
      const about = { title: hide(title), service: hide(service), traceId };
      try {
        const preview = exporter.definition.preview?.(exporter.config, batch, singles.slice(0, index));
        const documents = preview?.documents.map((each) => ({
          destination: hide(each.destination),
          text: hide(each.text),
        }));
        const notes = preview?.notes.map((note) => ({ ...note, field: hide(note.field), detail: hide(note.detail) }));
        previews.push({ ...about, documents: documents ?? [], notes: notes ?? [] });
      } catch (error) {
        previews.push({ ...about, documents: [], notes: [], error: hide(messageOf(error)) });
      }
    });
  }
  return previews;
}
