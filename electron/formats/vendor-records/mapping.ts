/** What a mapping makes of a batch: a vendor's records, each tied to the items that it stands for. */
import { isZeroId } from '../../otlp/ids';
import type { MappingNotes, VendorDocument, VendorPreview } from '../mapping-notes';

export interface VendorRecord {
  /** The spans, log records or points that are lost if this record is. */
  sources: object[];
  /** Records may share a request only if this is the same. */
  group: string;
  /** What it adds to a request. */
  bytes: number;
}

export class Mapping<R extends VendorRecord> {
  readonly records: R[] = [];
  /** The items that the format can't carry, with the reason. */
  readonly dropped = new Map<object, string>();

  constructor(readonly notes?: MappingNotes) {}

  drop(item: object, why: string): void {
    this.dropped.set(item, why);
    this.notes?.lost('the whole item', why);
  }

  preview(show: (record: R) => VendorDocument): VendorPreview {
    return { documents: this.records.map(show), notes: this.notes?.list() ?? [] };
  }
}

/** Notes those of the fields that hold something. `owner` is a path such as `scope`, or empty for the item. */
export function noteLost<T extends object>(
  notes: MappingNotes | undefined,
  owner: string,
  source: T,
  fields: readonly (keyof T & string)[],
  why: string,
): void {
  if (!notes) return;
  for (const field of fields) {
    const value = source[field];
    if (Array.isArray(value) ? value.length > 0 : value) notes.lost(owner ? `${owner}.${field}` : field, why);
  }
}

export const DROPPED_COUNTS = ['droppedAttributesCount', 'droppedEventsCount', 'droppedLinksCount'] as const;

export const idOrEmpty = (id: string): string => (isZeroId(id) ? '' : id);
