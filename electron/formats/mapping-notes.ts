/** What a vendor's format does to telemetry. A mapping notes it as it goes, so the notes are true of those very items. */

export interface MappingNote {
  kind: 'lost' | 'renamed' | 'changed';
  /** Its OTLP path, such as `traceState` or `resource.attributes["host.name"]`. */
  field: string;
  /** Why it is lost, its new name, or how it changes. */
  detail: string;
}

export interface VendorDocument {
  /** Where it goes, such as an API call with its index or log group. */
  destination: string;
  /** Usually JSON, which the UI indents. */
  text: string;
}

export interface VendorPreview {
  documents: VendorDocument[];
  notes: MappingNote[];
}

/** `owner` is a path such as `resource` or `events[0]`. Without one, the attribute is the item's own. */
export function attributePath(key: string, owner?: string): string {
  return `${owner ? `${owner}.` : ''}attributes[${JSON.stringify(key)}]`;
}

/** A mapping takes one as an optional argument and calls `notes?.lost(…)`, which costs a sender nothing. */
export class MappingNotes {
  private readonly notes = new Map<string, MappingNote>();

  lost(field: string, why: string): void {
    this.add({ kind: 'lost', field, detail: why });
  }

  renamed(field: string, to: string): void {
    this.add({ kind: 'renamed', field, detail: to });
  }

  changed(field: string, how: string): void {
    this.add({ kind: 'changed', field, detail: how });
  }

  list(): MappingNote[] {
    return [...this.notes.values()];
  }

  private add(note: MappingNote): void {
    this.notes.set(JSON.stringify(note), note);
  }
}
